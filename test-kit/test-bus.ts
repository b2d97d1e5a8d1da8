import type { Kysely } from "kysely";
import { secureRandom } from "../shared/bus/random.ts";
import type { AppTypes, BusServer, ServerOptions, WorkContext } from "../sync-server/bus/index.ts";
import { createTestDevice, type TestDevice } from "./test-device.ts";
import { MemoryDatabase } from "./world/database.ts";
import { World } from "./world/world.ts";

/** An app, as `createServer` takes it. The kit brings the sign-in and the clock. */
export interface TestApp<App extends AppTypes>
  extends Pick<
    ServerOptions<App>,
    "messages" | "handlers" | "authorize" | "loadUser" | "session" | "hooks" | "settings" | "files"
  > {
  /** Creates the app's tables. */
  migrate?(db: Kysely<App["tables"]>): unknown;
  /** Adds the first rows, in one `transact`. */
  populate?(context: WorkContext<App>): unknown;
  /** Where the clock starts, in milliseconds since 1970. */
  now?: number;
}

export interface TestBusOptions<App extends AppTypes> extends TestApp<App> {
  /** On SQLite or PostgreSQL, and yours to close. The default is a new SQLite database in memory. */
  db?: Kysely<App["tables"]>;
}

export interface TestBus<App extends AppTypes = AppTypes> {
  /** A restart replaces it. */
  readonly server: BusServer<App>;
  readonly db: Kysely<App["tables"]>;
  /**
   * The time, for the server and every device. It moves only in `advance`, and while `settle` waits for a retry
   * or for the server to notice a write to a tracked table.
   *
   * @example
   * const tomorrow = bus.now() + 86_400_000;
   */
  now(): number;
  /**
   * Adds a device, online and with this user signed in.
   *
   * @example
   * const phone = await bus.addDevice({ id: "ann" });
   */
  addDevice(user: App["user"]): Promise<TestDevice<App["user"]>>;
  /**
   * Resolves once every online device has sent all that it has, files too, and shows what the server holds. That includes
   * what was written to a tracked table past the bus.
   *
   * @example
   * await bus.server.transact(({ publish }) => publish("news", Announced({ text: "Closed today" })));
   * await bus.settle();
   */
  settle(): Promise<void>;
  /**
   * Moves the clock, runs each deferred message when it is due, and settles. Weeks take milliseconds.
   *
   * @example
   * await bus.advance(14 * 86_400_000);
   */
  advance(ms: number): Promise<void>;
  /**
   * Kills the server, starts another on the same database, and settles.
   *
   * @example
   * await bus.restartServer();
   */
  restartServer(): Promise<void>;
  /**
   * Stops the server and the devices.
   *
   * @example
   * afterEach(() => bus.close());
   */
  close(): Promise<void>;
}

/** Creates the app's tables and first rows, and starts its server. */
export async function startWorld<App extends AppTypes>(
  world: World<App>,
  { migrate, populate }: TestApp<App>,
): Promise<void> {
  await migrate?.(world.db);
  await world.host.start(async (server) => populate && server.transact(populate));
}

/**
 * Starts a real server for real clients, in this process, with no browser, no socket and a virtual clock.
 *
 * @example
 * const bus = await createTestBus({ messages, handlers, migrate });
 * const phone = await bus.addDevice({ id: "ann" });
 * phone.goOffline();
 * await phone.send(AddNote({ text: "Buy milk" }));
 * await phone.restart();
 * await phone.goOnline();
 * expect(await phone.read(MyNotes())).toEqual(["Buy milk"]);
 */
export async function createTestBus<App extends AppTypes>(
  options: TestBusOptions<App>,
): Promise<TestBus<App>> {
  const db = options.db ?? new MemoryDatabase<App["tables"]>().db;
  const world = new World(options, db, secureRandom, options.now ?? Date.now());
  await startWorld(world, options);
  const settle = (): Promise<void> => world.settleWithFiles();
  return {
    get server() {
      return world.host.server;
    },
    db,
    now: world.scheduler.now,
    settle,
    async addDevice(user) {
      const device = createTestDevice<App["user"]>(world.addDevice(), settle);
      await device.signIn(user);
      return device;
    },
    advance: (ms) => world.advance(ms).then(settle),
    restartServer: () => world.host.start().then(settle),
    async close() {
      await world.close();
      if (!options.db) await db.destroy();
    },
  };
}
