import type { Collection, Message, Query } from "../shared/bus/messages/declarations.ts";
import type { AppTypes, Hooks } from "../sync-server/bus/index.ts";
import { causesOf } from "../sync-server/bus/storage/dialect.ts";
import { AppScenario } from "./simulation/app-scenario.ts";
import type { Dice } from "./simulation/dice.ts";
import { createTemplate, play } from "./simulation/play.ts";
import { SimulationRun } from "./simulation/simulation-run.ts";
import type { TestApp } from "./test-bus.ts";

const STEPS = 40;
const PREDICTED_BATCHES = 8;
const TRACE_LINES = 60;

/** A user's turn to act. Take every choice and id from its dice, so that the seed replays. */
export interface Turn<User = AppTypes["user"]> extends Dice {
  readonly user: User;
  /** What the user's screen shows, for one of their `screens`. */
  read<Response>(query: Query<Response>): Response | undefined;
  read<Row>(collection: Collection<Row>): ReadonlyMap<string, Row>;
}

export interface SimulationOptions<App extends AppTypes> extends TestApp<App> {
  users: readonly App["user"][];
  /** What each of this user's tabs keeps on screen. */
  screens(user: App["user"]): readonly (Query | Collection)[];
  /** Gives the commands of one batch, or nothing. */
  act(turn: Turn<App["user"]>): Message<"command"> | readonly Message<"command">[] | undefined;
  /**
   * Judges a prediction that is not meant to be exact: a query's whole response, or one row of a
   * collection. Where it gives `undefined`, the two must be equal.
   */
  agrees?(comparison: { name: string; predicted: unknown; confirmed: unknown }): boolean | undefined;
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
}

async function runSeed(
  app: SimulationOptions<AppTypes>,
  template: Buffer,
  seed: number,
  report: SimulationReport,
): Promise<void> {
  const thrown: unknown[] = [];
  const onError: Hooks["onError"] = (error, where) => {
    if (causesOf(error).some(({ code }) => code === "SQLITE_IOERR")) return;
    thrown.push(new Error(`A handler threw, during a ${where.during}: ${String(error)}`, { cause: error }));
  };
  const run = new SimulationRun({ ...app, hooks: { ...app.hooks, onError } }, app.users, template, seed);
  const scenario = new AppScenario(run, app, report);
  run.scenario = scenario;
  try {
    await play(run, STEPS);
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
 * the seed, where a handler throws, a screen does not converge or a prediction disagrees with its consumer.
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
  const template = await createTemplate(app);
  const report = { seeds: list.length, batches: 0, accepted: 0, predictions: 0 };
  for (const seed of list) await runSeed(app, template, seed, report);
  return report;
}
