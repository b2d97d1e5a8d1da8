import { createTemplate, play } from "../../test-kit/simulation/play.ts";
import { SimulationRun } from "../../test-kit/simulation/simulation-run.ts";
import { createLedgerApp, readEchoes, readLedger } from "./ledger/app.ts";
import { checkLedger, checkObservations } from "./ledger/final-checks.ts";
import { Model } from "./ledger/model.ts";
import { Screen } from "./ledger/screen.ts";

const USERS = [{ id: "ann" }, { id: "ben" }];
const STEPS = 30;

let template: Buffer | undefined;

function createScenario(run, model, screens, listed) {
  const { dice, world } = run;
  const places = new Map();
  const placesOn = (device) => places.get(device) ?? places.set(device, new Map()).get(device);

  return {
    open: (tab) => screens.set(tab, new Screen(model, tab, dice, placesOn(tab.device))),
    act(tab) {
      const user = tab.signingIn ? tab.signingIn.id : tab.client.status.get().user;
      if (dice.chance(0.15)) model.conditions.broken = !model.conditions.broken;
      if (dice.chance(0.15)) return screens.get(tab).toggle(dice.pick(["ledger", "cells", "total"]));
      for (let count = user ? dice.pick([1, 1, 1, 1, 2, 3]) : 0; count > 0; count--) {
        const batch = model.send(tab, user, dice);
        batch.forgotten ||= placesOn(tab.device).unsure;
      }
    },
    notice(incident) {
      const { kind, device } = incident;
      model.notice(incident);
      if (kind === "power cut")
        for (const batch of model.batches) batch.lostPower ||= batch.tab.device === device;
      // A new tab then starts afresh. The first sign-in has nothing to wipe.
      if (kind === "eviction" || (kind === "sign-in" && placesOn(device).used))
        placesOn(device).unsure = true;
      if (kind === "eviction" || kind === "sign-in" || kind === "power cut") placesOn(device).clear();
      if (kind === "sign-in") placesOn(device).used = true;
      if (kind === "clone") Object.assign(placesOn(incident.clone), { used: true });
    },
    async beforeRestore(undo) {
      model.pasts.push(await readLedger(world.db));
      model.conditions.era++;
      model.undone ||= undo;
    },
    async afterRestore() {
      // A request from before the restore may bring back what an undo took away.
      model.straggled ||= run.faults.hasSendsInTransit();
      model.restoredLength = (await readLedger(world.db)).length;
    },
    async check() {
      const ledger = await readLedger(world.db);
      for (const tab of run.tabs) {
        screens.get(tab).compare(ledger);
        for (const { commands, status } of tab.client.changes.get()) {
          const batch = model.byToken.get(commands[0].input.token);
          // After a restore, a clone may be the one that resends it, and hears what became of it.
          const healedByClone = model.predatesRestore(batch) && !listed.has(batch);
          if (batch.tab.device === tab.device || healedByClone) listed.set(batch, status);
        }
      }
    },
  };
}

/** Plays one seed. With `verbose`, its trace has every request, answer and screen. */
export async function runSeed(seed, { verbose = false, steps = STEPS } = {}) {
  const model = new Model((text, detail) => (verbose || !detail) && run.log(text));
  const onError = (error, { during }) => {
    if (error.message !== "A bug." && error.code !== "SQLITE_IOERR")
      model.fail(2, `${during}: ${error.stack}`);
  };
  const app = { ...createLedgerApp(model.conditions), hooks: { onError } };
  template ??= await createTemplate(app);
  const run = new SimulationRun(app, USERS, template, seed);
  const screens = new Map();
  const listed = new Map();
  run.verbose = verbose;
  run.scenario = createScenario(run, model, screens, listed);
  try {
    await play(run, steps);
    const { db } = run.world;
    // A deferred message that met a database error waits for the server's next check.
    if ((await run.world.host.server.stats()).deferred) await run.world.scheduler.run(30_000);
    const ledger = await readLedger(db);
    checkLedger(model, ledger, await readEchoes(db), listed);
    for (const screen of screens.values()) checkObservations(model, screen, ledger);
  } catch (error) {
    model.fail(6, error.stack);
  }
  await run.close();
  return { violations: model.violations, trace: run.trace, batches: model.batches.length };
}
