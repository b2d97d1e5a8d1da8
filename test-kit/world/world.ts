import { type Kysely, sql } from "kysely";
import type { Random } from "../../shared/bus/random.ts";
import { SIZES, type Sizes } from "../../shared/bus/sizes.ts";
import { type AppTypes, isPostgres } from "../../sync-server/bus/index.ts";
import type { RegisteredHandler } from "../../sync-server/bus/runtime/handlers.ts";
import { DEFAULT_SETTINGS } from "../../sync-server/bus/runtime/options.ts";
import { COUNT_UNNOTICED_WRITES } from "./bus-tables.ts";
import { Device } from "./device.ts";
import type { ProfileOptions } from "./profile.ts";
import { Scheduler } from "./scheduler.ts";
import { type AppOptions, ServerHost } from "./server-host.ts";

const SETTLES_WITHIN_MS = 900_000;
/** The end of a long wait passes in full, so that every retry, poll and hourly job has its turn. */
const LAST_STRETCH_MS = 45_000;
/** Time for a deferred message that has come due to run. */
const RUN_AFTER_LEAP_MS = 1000;

/** A server and its devices, in one process and on one virtual clock. */
export class World<App extends AppTypes> {
  readonly scheduler: Scheduler;
  readonly host: ServerHost<App>;
  readonly devices: Device[] = [];
  readonly db: Kysely<App["tables"]>;
  readonly sizes: Sizes;
  readonly #app: AppOptions<App>;
  readonly #random: Random;

  constructor(
    app: AppOptions<App>,
    db: Kysely<App["tables"]>,
    random: Random,
    now: number,
    sizes: Sizes = SIZES,
  ) {
    this.scheduler = new Scheduler(now);
    this.host = new ServerHost({ ...app, db, random }, this.scheduler, sizes);
    this.db = db;
    this.#app = app;
    this.#random = random;
    this.sizes = sizes;
  }

  addDevice(options: Pick<ProfileOptions, "disk" | "faults" | "log"> = {}): Device {
    const device = new Device(
      {
        ...options,
        messages: this.#app.messages,
        clock: this.scheduler,
        random: this.#random,
        sizes: this.sizes,
      },
      (...request) => this.host.serve(...request),
    );
    this.devices.push(device);
    return device;
  }

  /**
   * Runs the clock until every device is idle. Time passes only while one of them waits for a retry, or until the
   * server looks for other programs' writes.
   */
  async settle(): Promise<void> {
    const { checkIntervalMs } = { ...DEFAULT_SETTINGS, ...this.#app.settings };
    await this.#waitForDevices();
    // It gives up on writes that the server leaves where they are, as it does those for another process.
    let before = Number.POSITIVE_INFINITY;
    for (
      let count = await this.#countUnnoticed();
      count && count < before;
      count = await this.#countUnnoticed()
    ) {
      before = count;
      await this.scheduler.run(checkIntervalMs);
      await this.#waitForDevices();
    }
  }

  /** The same, and then each device asks again about the files on its screens, as it would within a minute. */
  async settleWithFiles(): Promise<void> {
    await this.settle();
    const asking = this.devices.filter(({ network }) => network.hasAskedAboutFiles);
    for (const { profile } of asking) for (const { client } of profile.tabs) client.sync();
    if (asking.length > 0) await this.settle();
  }

  async #countUnnoticed(): Promise<number> {
    const handlers = this.#app.handlers.flat() as RegisteredHandler[];
    if (!handlers.some((handler) => handler.role === "supply" && handler.table)) return 0;
    const { scheduler, db } = this;
    const counting = sql.raw<{ count: unknown }>(COUNT_UNNOTICED_WRITES).execute(db);
    // On SQLite, the clock must run meanwhile: a handler that waits for it may have the one connection.
    const { rows } = await scheduler.complete(isPostgres(db) ? scheduler.waitFor(counting) : counting);
    return Number(rows[0]?.count);
  }

  async #waitForDevices(): Promise<void> {
    if (await this.scheduler.run(SETTLES_WITHIN_MS, () => this.devices.every((one) => one.isIdle()))) return;
    const busy = this.devices.filter((device) => !device.isIdle());
    const statuses = busy.flatMap(({ profile }) =>
      [...profile.tabs].map(({ client }) => client.status.get()),
    );
    throw new Error(`A device is still busy after 15 minutes: ${JSON.stringify(statuses)}`);
  }

  /** Leaps from one deferred message to the next, so that each runs at its own time. */
  async advance(ms: number): Promise<void> {
    const { scheduler } = this;
    const end = scheduler.now() + ms;
    await scheduler.run(0);
    for (let left = ms; left > LAST_STRETCH_MS; left = end - scheduler.now()) {
      const { rows } = await sql<{ due: number | null }>`select min(due_at) as due from bus_deferred`.execute(
        this.db,
      );
      const untilDue = Number(rows[0]?.due ?? end) - scheduler.now();
      const leap = Math.max(0, Math.min(untilDue, left - LAST_STRETCH_MS));
      scheduler.leap(leap);
      await scheduler.run(Math.min(RUN_AFTER_LEAP_MS, left - leap));
    }
    await scheduler.run(end - scheduler.now());
  }

  async close(): Promise<void> {
    for (const { profile } of this.devices) profile.quit();
    this.host.process?.kill();
    await this.scheduler.run(0);
  }
}
