import { createTemplate, play } from "../../test-kit/simulation/play.ts";
import { Stage } from "../../test-kit/simulation/simulation-run.ts";
import { createLedgerApp, readEchoes, readLedger } from "./ledger-app.ts";
import { Model } from "./model.ts";
import { Screen } from "./screen.ts";
import { checkLedger, checkObservations } from "./verdict.ts";

const USERS = [{ id: "ann" }, { id: "ben" }];
const STEPS = 30;

let template: Buffer | undefined;

function createScript(stage, model, screens, listed) {
  const { dice, world } = stage;
  const places = new Map();
  const placesOn = (device) => places.get(device) ?? places.set(device, new Map()).get(device);

  return {
    open: (seat) => screens.set(seat, new Screen(model, seat, dice, placesOn(seat.device))),
    act(seat) {
      const user = seat.signingIn ? seat.signingIn.id : seat.client.status.get().user;
      if (dice.chance(0.15)) model.conditions.broken = !model.conditions.broken;
      if (dice.chance(0.15)) return screens.get(seat).toggle(dice.pick(["ledger", "cells", "total"]));
      for (let count = user ? dice.pick([1, 1, 1, 1, 2, 3]) : 0; count > 0; count--) {
        const batch = model.send(seat, user, dice);
        batch.forgotten ||= placesOn(seat.device).unsure;
      }
    },
    notice(incident) {
      const { kind, device } = incident;
      model.notice(incident);
      if (kind === "power cut")
        for (const batch of model.batches) batch.lostPower ||= batch.seat.device === device;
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
      model.straggled ||= stage.weather.hasStragglers();
      model.restoredLength = (await readLedger(world.db)).length;
    },
    async check() {
      const ledger = await readLedger(world.db);
      for (const seat of stage.seats) {
        screens.get(seat).compare(ledger);
        for (const { commands, status } of seat.client.changes.get()) {
          const batch = model.byToken.get(commands[0].input.token);
          // After a restore, a clone may be the one that resends it, and hears what became of it.
          const healedByClone = model.predatesRestore(batch) && !listed.has(batch);
          if (batch.seat.device === seat.device || healedByClone) listed.set(batch, status);
        }
      }
    },
  };
}

/** Plays one seed. With `verbose`, its trace has every request, answer and screen. */
export async function runSeed(seed, { verbose = false, steps = STEPS } = {}) {
  const model = new Model((text, detail) => (verbose || !detail) && stage.log(text));
  const onError = (error, { during }) => {
    if (error.message !== "A bug." && error.code !== "SQLITE_IOERR")
      model.fail(2, `${during}: ${error.stack}`);
  };
  const app = { ...createLedgerApp(model.conditions), hooks: { onError } };
  template ??= await createTemplate(app);
  const stage = new Stage(app, USERS, template, seed);
  const screens = new Map();
  const listed = new Map();
  stage.verbose = verbose;
  stage.script = createScript(stage, model, screens, listed);
  try {
    await play(stage, steps);
    const { db } = stage.world;
    // A deferred message that met a database error waits for the server's next check.
    if ((await stage.world.host.server.stats()).deferred) await stage.world.scheduler.run(30_000);
    const ledger = await readLedger(db);
    checkLedger(model, ledger, await readEchoes(db), listed);
    for (const screen of screens.values()) checkObservations(model, screen, ledger);
  } catch (error) {
    model.fail(6, error.stack);
  }
  await stage.close();
  return { violations: model.violations, trace: stage.trace, batches: model.batches.length };
}
