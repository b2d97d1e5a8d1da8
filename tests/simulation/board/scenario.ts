import { ModelScenario } from "../model/model-scenario.ts";
import { BoardBatch } from "./board-batch.ts";
import { History } from "./history.ts";
import { COLLECTIONS, collectionOf, OneTask, Tasks } from "./messages.ts";
import { disableUser } from "./moves.ts";
import { ReplyChecks } from "./reply-checks.ts";
import { PARTS, Screen } from "./screen.ts";
import { checkStore, secretsOn } from "./store-checks.ts";

/** What the board's users do. It has each check made at its time. */
export class BoardScenario extends ModelScenario {
  #screens = new Map();
  #replies;

  constructor(run, model) {
    super(run, model);
    this.history = new History(run.database, model.backstage);
    this.#replies = new ReplyChecks(model, this.history);
    run.world.host.onExchange = (exchange) => this.#replies.check(exchange);
  }

  open(tab) {
    this.#screens.set(tab, new Screen(this, tab));
    super.open(tab);
  }

  act(tab) {
    const { dice } = this.run;
    const screen = this.#screens.get(tab);
    if (dice.chance(0.15)) this.breakOrMendConsumer();
    this.sendBatches(tab, (name, user) => {
      const batch = new BoardBatch(name, tab, user, dice, this.model.backstage, screen.keysInSight());
      for (const { kind, id } of batch.edits.values()) {
        if (kind === "create" && collectionOf(id) === Tasks && dice.chance(0.3))
          screen.toggle(OneTask({ id }));
      }
      return batch;
    });
  }

  changeScreen(tab) {
    this.#screens.get(tab).toggle(this.run.dice.pick(PARTS.keys()));
  }

  showOnlyCollections(tab) {
    this.#screens.get(tab).showOnly(COLLECTIONS);
  }

  async afterRestore() {
    await super.afterRestore();
    this.history.record();
  }

  async check() {
    const { tabs, world } = this.run;
    for (const tab of tabs) this.#screens.get(tab).checkConverged();
    for (const device of world.devices) checkStore(this, device);
    await super.check();
  }

  async finish() {
    await super.finish();
    if (this.run.dice.chance(0.25)) await this.#checkWipe();
    this.#replies.finish();
    if (this.model.backstage.hasSuppliedGroup) this.model.reached.add("a page for a group of polls");
  }

  /** A disabled user's devices keep nothing of the server's, and no other device loses anything. */
  async #checkWipe() {
    const { run, model } = this;
    const user = run.dice.pick(run.users);
    disableUser(run, user);
    await run.waitForDelivery();
    for (const device of run.world.devices) {
      if (run.userOn(device) !== user) checkStore(this, device);
      else if (secretsOn(device).length) model.fail(10, `${run.nameOf(device)} did not wipe its cache`);
    }
  }
}
