import { SIZES, type Sizes } from "../../shared/bus/sizes.ts";
import { eraseUser } from "./admin/erase-user.ts";
import { createErrorQueue } from "./admin/error-queue.ts";
import { listClients } from "./admin/list-clients.ts";
import { readStats } from "./admin/stats.ts";
import { createPeriodicTask, type PeriodicTask } from "./background/periodic-task.ts";
import { purge } from "./background/retention.ts";
import { createSweep } from "./background/sweep.ts";
import type { BusServer } from "./bus-server.ts";
import { createDeferredRunner } from "./deferred/deferred-runner.ts";
import { createClients } from "./http/client-registry.ts";
import { createHttp } from "./http/routes.ts";
import { createPolls } from "./polls/polls.ts";
import type { AppTypes, WorkContext } from "./runtime/context.ts";
import { createRuntime } from "./runtime/create-runtime.ts";
import type { ServerOptions } from "./runtime/options.ts";
import { runUnit } from "./runtime/run-unit.ts";
import { migrate } from "./storage/migrations.ts";

const RETENTION_EVERY_MS = 3_600_000;
const VISITS_EVERY_MS = 5000;
/** Unlike a batch, such work has no time limit, and no client that would send it again. */
const TRANSACT_LOCK_WAIT_MS = 120_000;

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
    clients: (listOptions) => listClients(transactions.db, listOptions),
    async eraseUser(id) {
      clients.forget(await transactions.write((transaction) => eraseUser(transaction, id)));
    },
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
