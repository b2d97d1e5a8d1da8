import type { AppTypes } from "../../sync-server/bus/index.ts";
import { startWorld, type TestApp } from "../test-bus.ts";
import { MemoryDatabase } from "../world/database.ts";
import type { Device } from "../world/device.ts";
import { World } from "../world/world.ts";
import { createDice } from "./dice.ts";
import { MOVES, type Move } from "./moves.ts";
import { type SimulatedTab, type SimulationRun, START } from "./simulation-run.ts";

/** The database that every seed starts from. */
export async function createTemplate<App extends AppTypes>(app: TestApp<App>): Promise<Buffer> {
  const database = new MemoryDatabase<App["tables"]>();
  const world = new World(app, database.db, createDice(0).random, app.now ?? START);
  try {
    await startWorld(world, app);
    await world.close();
    return await database.backUp();
  } finally {
    await database.db.destroy();
  }
}

async function makeMoves(run: SimulationRun, steps: number, moves: Record<string, Move>): Promise<void> {
  const { dice, world } = run;
  // This seed's moves, each as many times as its weight.
  const deck = Object.entries(moves)
    .filter(([, { shareOfSeeds }]) => dice.chance(shareOfSeeds))
    .flatMap((entry) => Array.from({ length: entry[1].weight }, () => entry));
  for (let step = 0; step < steps; step++) {
    const device = dice.pick(world.devices) as Device;
    const tab = dice.pick([...run.tabs].filter((one) => one.device === device)) ?? run.openTab(device);
    const [name, { make }] = dice.pick(deck) as (typeof deck)[number];
    run.log(`${tab.name}: ${name}`);
    make(run, tab);
    // Most pauses are short, so that the next move falls in the middle of this one's work.
    await world.scheduler.run(dice.below(dice.pick([1, 10, 60, 60, 400, 400, 4000])));
  }
}

/** Ends every fault, and gives each device a tab and its user's cookie. */
async function endFaults(run: SimulationRun): Promise<void> {
  const { world } = run;
  run.log("the faults end");
  run.faults.stop();
  world.host.process.stepsUntilKilled = Number.POSITIVE_INFINITY;
  for (const { process } of run.tabs) process.stepsUntilKilled = Number.POSITIVE_INFINITY;
  for (const device of world.devices) {
    device.network.online = true;
    device.profile.disk.capacity = Number.POSITIVE_INFINITY;
    device.profile.worker().process.stepsUntilKilled = Number.POSITIVE_INFINITY;
    run.tabOn(device);
  }
  await world.scheduler.run(60_000, () => world.host.up && [...run.tabs].every((tab) => !tab.signingIn));
  // A sign-in from a tab that has since closed may still be on its way to the store.
  do {
    for (const device of world.devices) device.setCookie(run.userOn(device));
    await run.waitForDelivery();
  } while (world.devices.some((device) => device.network.signIn.user !== run.userOn(device)));
}

/**
 * Plays one seed: `steps` moves under faults, then a check once all is delivered. Each user who signed out
 * with unsent work then signs in again, and the check is repeated.
 */
export async function play<App extends AppTypes>(
  typed: SimulationRun<App>,
  steps: number,
  moves: Record<string, Move> = MOVES,
): Promise<void> {
  const run = typed as unknown as SimulationRun;
  const { dice, world, scenario, users } = run;
  await run.complete(run.startServer());
  for (let count = 2 + dice.below(2); count > 0; count--) {
    run.signIn(run.openTab(run.addDevice()), dice.pick(users));
  }
  await world.scheduler.run(dice.below(300));
  await makeMoves(run, steps, moves);
  await endFaults(run);
  await scenario.check();

  for (const user of users) {
    const waiting = world.devices.filter(({ profile }) => profile.disk.peek("parked", user.id));
    if (!waiting.length) continue;
    for (const tab of waiting.map((device): SimulatedTab => run.tabOn(device))) run.signIn(tab, user);
    await run.waitForDelivery();
    await scenario.check();
  }
}
