import type { Kysely } from "kysely";
import type { Collection, Message, Query } from "../shared/bus/messages/declarations.ts";
import type { AppTypes, Hooks } from "../sync-server/bus/index.ts";
import { causesOf } from "../sync-server/bus/storage/dialect.ts";
import { AppScenario } from "./simulation/app-scenario.ts";
import type { Dice } from "./simulation/dice.ts";
import { MOVES, type Move } from "./simulation/moves.ts";
import { createTemplate, play } from "./simulation/play.ts";
import { ScopeChecks } from "./simulation/scope-checks.ts";
import { SimulationRun } from "./simulation/simulation-run.ts";
import { SupplyLog, scopedSuppliesOf } from "./simulation/supply-log.ts";
import type { TestApp, TestBus } from "./test-bus.ts";

const STEPS = 40;
const PREDICTED_BATCHES = 8;
const TRACE_LINES = 60;

/** A user's turn to act. Take every choice and id from its dice, so that the seed replays. */
export interface Turn<User = AppTypes["user"]> extends Dice {
  readonly user: User;
  /** What the user's screen shows, for one of their `screens`. */
  read<Response>(query: Query<Response>): Response | undefined;
  read<Row>(collection: Collection<Row>): ReadonlyMap<string, Row>;
  /**
   * As `client.attach`, for a command of this turn.
   *
   * @example
   * act: async ({ attach, below }) => AddPhoto({ photo: await attach(new Blob([`Photo ${below(100)}`])) }),
   */
  attach(blob: Blob): Promise<string>;
}

type Batch = Message<"command"> | readonly Message<"command">[] | undefined;

export interface SimulationOptions<App extends AppTypes> extends TestApp<App> {
  users: readonly App["user"][];
  /** What each of this user's tabs keeps on screen. */
  screens(user: App["user"]): readonly (Query | Collection)[];
  /** Gives the commands of one batch, or nothing. It may await `attach`, and nothing that takes real time. */
  act(turn: Turn<App["user"]>): Batch | Promise<Batch>;
  /**
   * Judges a prediction that is not meant to be exact: a query's whole response, or one row of a
   * collection. Where it gives `undefined`, the two must be equal.
   */
  agrees?(comparison: { name: string; predicted: unknown; confirmed: unknown }): boolean | undefined;
  /**
   * Does what no user's command does, at moments of the seed's choosing. A write through `db` is another program's.
   * Change who may read what in `server.transact`, which the seed's faults may cut short.
   *
   * @example
   * outside: ({ db, below }) => db.updateTable("jobs").set({ org: below(2) }).where("id", "=", "1").execute(),
   */
  outside?(turn: Dice & Pick<TestBus<App>, "db" | "server">): unknown;
  /**
   * Says, apart from `scopes`, who may read a row of a scoped collection, so that scopes which give too much are
   * caught. `row` is as its `supply` gave it, and `db` reads the same snapshot.
   *
   * @example
   * mayRead: ({ user, row }) => (row as Job).org === user.org,
   */
  mayRead?(
    reading: { user: App["user"]; name: string; key: string; row: unknown },
    context: { db: Kysely<App["tables"]> },
  ): boolean | Promise<boolean>;
  /** How many seeds to run, from 1, or a list of them. The default is 20. */
  seeds?: number | readonly number[];
}

/** How much was exercised, over all seeds. */
export interface SimulationReport {
  seeds: number;
  batches: number;
  /** The batches whose tab stayed open to hear that they were accepted. */
  accepted: number;
  /** The predictions that were compared with their consumers' results. */
  predictions: number;
  /** The attached files that a new device downloaded, and that were compared with what was attached. */
  files: number;
}

/** The database that every seed starts from, and what was seen while it was made. */
interface Template {
  database: Buffer;
  log: SupplyLog;
}

const isInjectedFault = (error: unknown): boolean =>
  causesOf(error).some(({ code }) => code === "SQLITE_IOERR");

function movesOf(app: SimulationOptions<AppTypes>, report: (error: unknown) => void): Record<string, Move> {
  if (!app.outside) return MOVES;
  const make: Move["make"] = async ({ dice, world: { db, host } }) => {
    try {
      await app.outside?.({ ...dice, db, server: host.server });
    } catch (error) {
      if (!isInjectedFault(error)) report(new Error(`outside threw: ${String(error)}`, { cause: error }));
    }
  };
  return { ...MOVES, outside: { shareOfSeeds: 1, weight: 5, make } };
}

async function runSeed(
  app: SimulationOptions<AppTypes>,
  template: Template,
  seed: number,
  report: SimulationReport,
): Promise<void> {
  const thrown: unknown[] = [];
  const onError: Hooks["onError"] = (error, where) => {
    if (isInjectedFault(error)) return;
    thrown.push(new Error(`A handler threw, during a ${where.during}: ${String(error)}`, { cause: error }));
  };
  const fail = (error: unknown): void => void thrown.push(error);
  const log = new SupplyLog(app, template.log);
  const watchedApp = { ...app, handlers: log.watch(app.handlers), hooks: { ...app.hooks, onError } };
  const run = new SimulationRun(watchedApp, app.users, template.database, seed);
  const scopeChecks = new ScopeChecks(run, scopedSuppliesOf(app.handlers), log, fail);
  const scenario = new AppScenario(run, app, report, scopeChecks, fail);
  run.scenario = scenario;
  try {
    await play(run, STEPS, movesOf(app, fail));
    for (let count = 0; count < PREDICTED_BATCHES; count++) await scenario.checkPredictions();
    await scenario.check();
  } catch (error) {
    thrown.push(error);
  }
  await run.close();
  if (!thrown.length) return;
  const [cause] = thrown;
  const trace = run.trace.slice(-TRACE_LINES).join("\n");
  const reason = cause instanceof Error ? cause.message : String(cause);
  throw new Error(`Seed ${seed}: ${reason}\n\nReplay it with seeds: [${seed}]. It ended with:\n${trace}`, {
    cause,
  });
}

/**
 * Runs an app on several devices under seeded faults of network, storage, worker and server. Rejects, naming
 * the seed, where a handler throws, a screen does not converge, a prediction disagrees with its consumer, a reply
 * or a device holds a row that its user may not read, or a file comes back with other bytes.
 *
 * @example
 * await simulate({
 *   messages, handlers, migrate,
 *   users: [{ id: "ann" }, { id: "ben" }],
 *   screens: () => [MyNotes()],
 *   act: ({ below }) => AddNote({ text: `Note ${below(100)}` }),
 * });
 */
export async function simulate<App extends AppTypes>(
  options: SimulationOptions<App>,
): Promise<SimulationReport> {
  const app = options as unknown as SimulationOptions<AppTypes>;
  const { seeds = 20, users } = app;
  const list = typeof seeds === "number" ? Array.from({ length: seeds }, (_, index) => index + 1) : seeds;
  if (!list.length || !list.every(Number.isSafeInteger))
    throw new TypeError("seeds must be a count from 1, or a list of whole numbers.");
  if (!users.length) throw new TypeError("A simulation needs at least one user.");
  const log = new SupplyLog(app);
  const template = { database: await createTemplate({ ...app, handlers: log.watch(app.handlers) }), log };
  const report = { seeds: list.length, batches: 0, accepted: 0, predictions: 0, files: 0 };
  for (const seed of list) await runSeed(app, template, seed, report);
  return report;
}
