import { SIZES, type Sizes } from "../../shared/bus/sizes.ts";
import { createErrorQueue } from "./admin/error-queue.ts";
import { createPeriodicTask, type PeriodicTask } from "./background/periodic-task.ts";
import { purge } from "./background/retention.ts";
import { createSweep } from "./background/sweep.ts";
import type { BusServer, ServerStats } from "./bus-server.ts";
import { createDeferredRunner } from "./deferred/deferred-runner.ts";
import { createClients } from "./http/client-registry.ts";
import { createHttp } from "./http/routes.ts";
import { createPolls } from "./polls/polls.ts";
import type { AppTypes, WorkContext } from "./runtime/context.ts";
import { createRuntime } from "./runtime/create-runtime.ts";
import type { ServerOptions } from "./runtime/options.ts";
import type { Runtime } from "./runtime/runtime.ts";
import { runUnit } from "./runtime/unit-of-work.ts";
import { migrate } from "./storage/migrations.ts";

const RETENTION_EVERY_MS = 3_600_000;
const VISITS_EVERY_MS = 5000;
/** Unlike a batch, such work has no time limit, and no client that would send it again. */
const TRANSACT_LOCK_WAIT_MS = 120_000;

async function readStats({ transactions: { db }, clock }: Runtime, heldPolls: number): Promise<ServerStats> {
  const errors = await db
    .selectFrom("bus_errors")
    .select((row) => row.fn.countAll().as("count"))
    .executeTakeFirstOrThrow();
  const deferred = await db
    .selectFrom("bus_deferred")
    .select((row) => [row.fn.countAll().as("count"), row.fn.min("due_at").as("due")])
    .executeTakeFirstOrThrow();
  const overdueMs = deferred.due === null ? 0 : Math.max(0, clock.now() - Number(deferred.due));
  return { heldPolls, errorQueue: Number(errors.count), deferred: Number(deferred.count), overdueMs };
}

/**
 * Makes the server side of the bus, and brings its tables up to date.
 *
 * @example
 * const server = await createServer({ db, messages, handlers, authenticate });
 * app.route("/", server.routes);
 * server.start();
 */
export async function createServer<App extends AppTypes>(
  options: ServerOptions<App>,
): Promise<BusServer<App>> {
  return assembleServer(options, SIZES);
}

/** `createServer` with other sizes, for the simulation. */
export async function assembleServer<App extends AppTypes>(
  options: ServerOptions<App>,
  sizes: Sizes,
): Promise<BusServer<App>> {
  const untyped = options as unknown as ServerOptions<AppTypes>;
  const runtime = createRuntime(untyped, sizes, () => deferredLoop.poke());
  const { transactions, waiters, settings } = runtime;
  await migrate(transactions.db, transactions.dialect, runtime.clock);

  const clients = createClients(runtime);
  const polls = createPolls(runtime);
  const http = createHttp(runtime, untyped, clients, polls);
  const deferred = createDeferredRunner(runtime, () => deferredLoop.poke());
  const deferredLoop: PeriodicTask = createPeriodicTask(
    runtime,
    "deferred",
    settings.checkIntervalMs,
    deferred.runDue,
  );
  let pass: AsyncGenerator<void> | undefined;
  const loops = [
    deferredLoop,
    createPeriodicTask(runtime, "sweep", settings.checkIntervalMs, createSweep(transactions, waiters)),
    createPeriodicTask(runtime, "visits", VISITS_EVERY_MS, clients.recordVisits),
    createPeriodicTask(runtime, "retention", RETENTION_EVERY_MS, async () => {
      const current = pass ?? purge(runtime);
      pass = undefined;
      if (!(await current.next()).done) pass = current;
      return pass !== undefined;
    }),
  ];
  let stopListening: (() => Promise<void>) | undefined;

  return {
    routes: http.routes,
    errors: createErrorQueue(runtime),
    clients: clients.list,
    eraseUser: clients.erase,
    stats: () => readStats(runtime, polls.count()),
    start() {
      stopListening ??= options.wakeups?.listen(waiters.wake, (error) =>
        runtime.hooks.onError(error, { during: "wake-up" }),
      );
      for (const loop of loops) loop.start();
    },
    async stop() {
      await Promise.all([http.close(), stopListening?.(), ...loops.map((loop) => loop.stop())]);
      stopListening = undefined;
      await deferred.idle();
    },
    transact: (work) =>
      transactions.write(
        (transaction) =>
          runUnit(runtime, transaction, ({ context }) => work(context as unknown as WorkContext<App>)),
        { lockTimeoutMs: TRANSACT_LOCK_WAIT_MS },
      ),
    undoHistory: () =>
      transactions.write(async ({ db, now }) => {
        await db.updateTable("bus_meta").set({ value: now }).where("name", "=", "undone_at").execute();
      }),
  };
}
