import { checkLedger, checkRestoresCounted } from "./batch-checks.ts";
import { readLedger } from "./ledger-table.ts";
import { FILE_LOST } from "./model.ts";
import { watchChanges } from "./watch-changes.ts";
import { withFollowers } from "./with-followers.ts";

/** Tells the model what happens to batches, whatever they do. Each app's scenario adds its screens to this. */
export class ModelScenario {
  #restore;

  constructor(run, model) {
    this.run = run;
    this.model = model;
  }

  open(tab) {
    watchChanges(this.model, tab);
  }

  /** The user whom a send from this tab would be for. */
  senderOn(tab) {
    return tab.signingIn ? tab.signingIn.id : tab.client.status.get().user;
  }

  /** Sends one batch or a few. `makeBatch` gets each one's name and its user. */
  sendBatches(tab, makeBatch) {
    const user = this.senderOn(tab);
    if (!user) return;
    for (let count = this.run.dice.pick([1, 1, 1, 1, 2, 3]); count > 0; count--)
      this.model.send(tab, user, (name) => makeBatch(name, user));
  }

  breakOrMendConsumer() {
    this.model.backstage.consumerIsBroken = !this.model.backstage.consumerIsBroken;
  }

  mendConsumer() {
    this.model.backstage.consumerIsBroken = false;
  }

  notice(incident) {
    this.model.notice(incident);
  }

  noticeError(error, where) {
    this.model.noticeError(error, where);
  }

  async beforeRestore(undo) {
    this.#restore = { undo, lost: await readLedger(this.run.world.db) };
  }

  async afterRestore() {
    const { db, devices } = this.run.world;
    const sends = devices
      .flatMap(({ network }) => [...network.inTransit])
      .filter(({ path }) => path === "send");
    this.model.noticeRestore({ ...this.#restore, restored: await readLedger(db), sends });
  }

  async check() {
    const { tabs, world } = this.run;
    for (const device of world.devices) checkRestoresCounted(this.model, device);
    for (const tab of tabs) {
      for (const { commands, status, code } of withFollowers(tab.client.changes.get())) {
        // The batch of a lost file has run, and may be listed with no commands.
        if (code === FILE_LOST) this.model.batchOfCommands(commands)?.listedOn.set(tab.device, "accepted");
        else this.model.batchOfCommands(commands).listedOn.set(tab.device, status);
      }
    }
  }

  /** After the last `check`. */
  async finish() {
    checkLedger(this.model, await readLedger(this.run.world.db));
  }
}
