import { never } from "../../../test-kit/world/simulated-process.ts";
import { BUNDLE_TIMEOUT_MS, readBundles, readEchoes, readLedger } from "./app.ts";
import {
  checkBundles,
  checkEchoes,
  checkLedger,
  checkObservations,
  checkRestoresCounted,
} from "./final-checks.ts";
import { PARTS, Screen } from "./screen.ts";
import { STREAMS, StreamListener } from "./stream-listener.ts";
import { watchChanges } from "./watch-changes.ts";

/** Longer than the app's `checkIntervalMs`. */
const SERVER_CHECK_MS = 30_000;

/** What the ledger's users do. It tells the model all that happens, and has each check made at its time. */
export class LedgerScenario {
  #run;
  #model;
  #screens = new Map();
  #listeners = [];
  /** For each device and stream, how far its tabs have heard: see `StreamListener`. */
  #furthest = new Map();
  #restore;

  constructor(run, model) {
    this.#run = run;
    this.#model = model;
    model.backstage.mayKill = run.dice.chance(0.3);
    model.backstage.killServer = () => {
      run.world.host.process.kill();
      return never();
    };
  }

  open(tab) {
    const run = this.#run;
    this.#screens.set(tab, new Screen(run, this.#model, tab));
    watchChanges(this.#model, tab);
    if (!this.#furthest.has(tab.device))
      this.#furthest.set(tab.device, new Map(STREAMS.map((stream) => [stream, new Map()])));
    for (const [stream, furthest] of this.#furthest.get(tab.device)) {
      if (run.dice.chance(0.5))
        this.#listeners.push(new StreamListener(run, this.#model, tab, stream, furthest));
    }
  }

  act(tab) {
    const { dice } = this.#run;
    const { backstage } = this.#model;
    if (dice.chance(0.15)) backstage.consumerIsBroken = !backstage.consumerIsBroken;
    if (dice.chance(0.15)) return this.#screens.get(tab).toggle(dice.pick(Object.keys(PARTS)));
    const user = tab.signingIn ? tab.signingIn.id : tab.client.status.get().user;
    if (!user) return;
    for (let count = dice.pick([1, 1, 1, 1, 2, 3]); count > 0; count--) this.#model.send(tab, user, dice);
  }

  mendConsumer() {
    this.#model.backstage.consumerIsBroken = false;
  }

  notice(incident) {
    this.#model.notice(incident);
    // The stored cursors may be gone, and then a new tab starts at the head of each stream.
    if (incident.kind === "power cut")
      for (const furthest of this.#furthest.get(incident.device).values()) furthest.clear();
  }

  async beforeRestore(undo) {
    this.#restore = { undo, lost: await readLedger(this.#run.world.db) };
  }

  async afterRestore() {
    const { db, devices } = this.#run.world;
    const sends = devices
      .flatMap(({ network }) => [...network.inTransit])
      .filter(({ path }) => path === "send");
    this.#model.noticeRestore({ ...this.#restore, restored: await readLedger(db), sends });
  }

  async check() {
    const { tabs, world } = this.#run;
    const ledger = await readLedger(world.db);
    for (const listener of this.#listeners) if (tabs.has(listener.tab)) listener.checkConverged(ledger);
    for (const device of world.devices) checkRestoresCounted(this.#model, device);
    for (const tab of tabs) {
      this.#screens.get(tab).checkConverged(ledger);
      for (const { commands, status } of tab.client.changes.get())
        this.#model.batchOfCommands(commands).listedOn.set(tab.device, status);
    }
  }

  /** After the last `check`. */
  async checkServer() {
    const { db, host, scheduler } = this.#run.world;
    const model = this.#model;
    // A deferred message that met a database error waits for the server's next check.
    if ((await host.server.stats()).deferred) await scheduler.run(SERVER_CHECK_MS + BUNDLE_TIMEOUT_MS);
    const ledger = await readLedger(db);
    checkLedger(model, ledger);
    checkEchoes(model, ledger, await readEchoes(db));
    checkBundles(model, ledger, await readBundles(db));
    checkObservations(model, ledger, this.#screens.values(), this.#listeners);
  }
}
