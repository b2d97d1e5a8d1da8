import type { AppTypes } from "../../sync-server/bus/index.ts";
import { startWorld, type TestApp } from "../test-bus.ts";
import { MemoryDatabase } from "../world/database.ts";
import type { Device } from "../world/device.ts";
import { World } from "../world/world.ts";
import { createDice } from "./dice.ts";
import { MOVES } from "./moves.ts";
import { type Seat, START, type Stage } from "./simulation-run.ts";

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

async function storm(stage: Stage, steps: number): Promise<void> {
  const { dice, world } = stage;
  const deck = Object.entries(MOVES)
    .filter(([, { seeds }]) => dice.chance(seeds))
    .flatMap((entry) => Array.from({ length: entry[1].weight }, () => entry));
  for (let step = 0; step < steps; step++) {
    const device = dice.pick(world.devices) as Device;
    const seat = dice.pick([...stage.seats].filter((one) => one.device === device)) ?? stage.openTab(device);
    const [name, { make }] = dice.pick(deck) as (typeof deck)[number];
    stage.log(`${seat.name}: ${name}`);
    make(stage, seat);
    await world.scheduler.run(dice.below(dice.pick([1, 10, 60, 60, 400, 400, 4000])));
  }
}

/** Ends every fault, and gives each device a tab and its user's cookie. */
async function mend(stage: Stage): Promise<void> {
  const { world } = stage;
  stage.log("the faults end");
  stage.weather.clear();
  world.host.life.fuse = Number.POSITIVE_INFINITY;
  for (const { life } of stage.seats) life.fuse = Number.POSITIVE_INFINITY;
  for (const device of world.devices) {
    device.line.online = true;
    device.profile.disk.capacity = Number.POSITIVE_INFINITY;
    device.profile.worker().life.fuse = Number.POSITIVE_INFINITY;
    stage.seatAt(device);
  }
  await world.scheduler.run(60_000, () => world.host.up && [...stage.seats].every((seat) => !seat.signingIn));
  // A sign-in from a tab that has since closed may still be on its way to the store.
  do {
    for (const device of world.devices) device.setCookie(stage.userAt(device));
    await stage.calm();
  } while (world.devices.some((device) => device.line.signIn.user !== stage.userAt(device)));
}

/** Plays one seed: faults, then calm, then each user who left work on a device comes back for it. */
export async function play<App extends AppTypes>(typed: Stage<App>, steps: number): Promise<void> {
  const stage = typed as unknown as Stage;
  const { dice, world, script, users } = stage;
  await stage.complete(stage.startServer());
  for (let count = 2 + dice.below(2); count > 0; count--) {
    stage.signIn(stage.openTab(stage.addDevice()), dice.pick(users));
  }
  await world.scheduler.run(dice.below(300));
  await storm(stage, steps);
  await mend(stage);
  await script.check();

  for (const user of users) {
    const waiting = world.devices.filter(({ profile }) => profile.disk.peek("parked", user.id));
    if (!waiting.length) continue;
    for (const seat of waiting.map((device): Seat => stage.seatAt(device))) stage.signIn(seat, user);
    await stage.calm();
    await script.check();
  }
}
