import { never } from "../../../test-kit/world/simulated-process.ts";
import { readLedger } from "../model/ledger-table.ts";
import { ModelScenario } from "../model/model-scenario.ts";
import { BUNDLE_TIMEOUT_MS, readBundles, readEchoes } from "./app.ts";
import { checkBundles, checkEchoes, checkObservations } from "./final-checks.ts";
import { LedgerBatch } from "./ledger-batch.ts";
import { PARTS, Screen } from "./screen.ts";
import { STREAMS, StreamListener } from "./stream-listener.ts";

/** Longer than the app's `checkIntervalMs`. */
const SERVER_CHECK_MS = 30_000;

/** What the ledger's users do. It has each check made at its time. */
export class LedgerScenario extends ModelScenario {
  #screens = new Map();
  #listeners = [];
  /** For each device and stream, how far its tabs have heard: see `StreamListener`. */
  #furthest = new Map();

  constructor(run, model) {
    super(run, model);
    model.backstage.mayKill = run.dice.chance(0.3);
    model.backstage.killServer = () => {
      run.world.host.process.kill();
      return never();
    };
    run.world.host.onExchange = ({ reply }) => {
      const isGrown = ({ page }) => page?.rows.length > run.world.sizes.rowsPerPage;
      if (reply.snapshot?.responses.some(isGrown)) model.reached.add("a grown page");
    };
  }

  open(tab) {
    const { run, model } = this;
    this.#screens.set(tab, new Screen(run, model, tab));
    super.open(tab);
    if (!this.#furthest.has(tab.device))
      this.#furthest.set(tab.device, new Map(STREAMS.map((stream) => [stream, new Map()])));
    for (const [stream, furthest] of this.#furthest.get(tab.device)) {
      if (run.dice.chance(0.5)) this.#listeners.push(new StreamListener(run, model, tab, stream, furthest));
    }
  }

  act(tab) {
    const { dice } = this.run;
    if (dice.chance(0.15)) this.breakOrMendConsumer();
    if (dice.chance(0.15)) return this.#screens.get(tab).toggle(dice.pick(Object.keys(PARTS)));
    this.sendBatches(tab, (name, user) => new LedgerBatch(name, tab, user, dice, this.model.backstage));
  }

  notice(incident) {
    super.notice(incident);
    // The stored cursors may be gone, and then a new tab starts at the head of each stream.
    if (incident.kind === "power cut")
      for (const furthest of this.#furthest.get(incident.device).values()) furthest.clear();
  }

  noticeError(error, where) {
    const { reached } = this.model;
    if (where.id === "Awkward" && error.name === "InvalidMessage") reached.add("a bad answer");
    else if (error.message.startsWith('Left out of Cells until mended: "awkward".')) reached.add("a bad row");
    else super.noticeError(error, where);
  }

  async check() {
    const { tabs, world } = this.run;
    const ledger = await readLedger(world.db);
    for (const listener of this.#listeners) if (tabs.has(listener.tab)) listener.checkConverged(ledger);
    for (const tab of tabs) this.#screens.get(tab).checkConverged(ledger);
    await super.check();
  }

  async finish() {
    const { model } = this;
    const { db, host, scheduler } = this.run.world;
    // A deferred message that met a database error waits for the server's next check.
    if ((await host.server.stats()).deferred) await scheduler.run(SERVER_CHECK_MS + BUNDLE_TIMEOUT_MS);
    await super.finish();
    const ledger = await readLedger(db);
    checkEchoes(model, ledger, await readEchoes(db));
    checkBundles(model, ledger, await readBundles(db));
    checkObservations(model, ledger, this.#screens.values(), this.#listeners);
  }
}
