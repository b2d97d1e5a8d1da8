import { onTestFinished, vi } from "vitest";
import { SIZES } from "../../../shared/bus/sizes.ts";
import { createDice } from "../../../test-kit/simulation/dice.ts";
import { startWorld } from "../../../test-kit/test-bus.ts";
import { createTestDevice } from "../../../test-kit/test-device.ts";
import { MemoryDatabase } from "../../../test-kit/world/database.ts";
import { World } from "../../../test-kit/world/world.ts";
import { jobsApp, putJobs } from "./jobs-app.ts";

/** A few rows then take several pages, several reads of the store, and soon a compaction. */
export const TINY = { rowsPerPage: 2, bytesPerPage: 90, pagesPerRead: 1, sparePages: 6 };

/** The jobs app with one phone, whose server starts with these jobs. */
export async function startJobs(jobs = [], sizes = {}) {
  const app = { ...jobsApp, authorize: () => true, settings: { checkIntervalMs: 3_600_000 } };
  const { db } = new MemoryDatabase();
  const world = new World(app, db, createDice(1).random, Date.UTC(2030, 0, 1), { ...SIZES, ...sizes });
  await startWorld(world, app);
  onTestFinished(() => world.close().then(() => db.destroy()));
  const settle = () => world.settle();
  const write = (...change) => world.host.server.transact(putJobs(...change));
  for (let from = 0; from < jobs.length; from += 5000) await write(jobs.slice(from, from + 5000));

  const device = world.addDevice({});
  const phone = Object.assign(createTestDevice(device, settle), {
    device,
    disk: device.profile.disk,
    network: device.network,
  });
  await phone.signIn({ id: "ann" });
  return {
    phone,
    db,
    settle,
    write,
    pass: (ms) => world.scheduler.run(ms),
    put: (written, deletedIds) => write(written, deletedIds).then(settle),
  };
}

/** Gives a list that gets what `pick` makes of the value, each time that a subscriber is told. */
export function watch(live, pick = (value) => value) {
  const told = [];
  live.subscribe(() => told.push(pick(live.get())));
  return told;
}

export function catchConsoleErrors() {
  const shown = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => shown.mockRestore());
  return shown.mock.calls;
}
