import { SIZES, type Sizes } from "../../shared/bus/sizes.ts";
import { eraseUser } from "./admin/erase-user.ts";
import { createErrorQueue } from "./admin/error-queue.ts";
import { listClients } from "./admin/list-clients.ts";
import { readStats } from "./admin/stats.ts";
import { createPeriodicTask } from "./background/periodic-task.ts";
import { createBadRowCheck } from "./background/recheck-bad-rows.ts";
import { createRetention } from "./background/retention.ts";
import { createSweep } from "./background/sweep.ts";
import type { BusServer } from "./bus-server.ts";
import { createDeferredRunner } from "./deferred/deferred-runner.ts";
import { readFile } from "./files/read-file.ts";
import { createClientRegistry } from "./http/client-registry.ts";
import { createHttp } from "./http/routes.ts";
import { createPolls } from "./polls/polls.ts";
import type { AppTypes, WorkContext } from "./runtime/context.ts";
import { createRuntime } from "./runtime/create-runtime.ts";
import type { ServerOptions } from "./runtime/options.ts";
import { runUnit } from "./runtime/run-unit.ts";
import type { Runtime } from "./runtime/runtime.ts";
import { migrate } from "./storage/migrations.ts";
import { userStream } from "./streams/names.ts";
import { createChangeLog } from "./tracking/change-log.ts";
import { createSetUp, SET_UP_EVERY_MS } from "./tracking/set-up.ts";

const RETENTION_EVERY_MS = 3_600_000;
const BAD_ROWS_EVERY_MS = 60_000;
const VISITS_EVERY_MS = 5000;
/** Far longer than a batch waits: the app's own calls have no time limit, and no client to send them again. */
const PATIENT = { timeouts: { lockMs: 120_000, statementMs: undefined } };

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
  const untypedOptions = options as unknown as ServerOptions<AppTypes>;
  const runDeferredSoon = (): void => deferredTask.runSoon();
  const runtime: Runtime = createRuntime(untypedOptions, sizes, {
    onDeferred: runDeferredSoon,
    followWrites: (transaction) => changeLog.followWrites(transaction),
  });
  const changeLog = createChangeLog(runtime);
  const setUpCollections = createSetUp(runtime);
  const { transactions, waiters } = runtime;
  const { checkIntervalMs } = runtime.settings;
  await migrate(transactions.db, transactions.dialect, runtime.clock);
  await runtime.crashGuard.load();
  await setUpCollections({ isStarting: true });
  // A device that came sooner would take a part of a table for the whole.
  while (await changeLog.drainInbox());

  const clients = createClientRegistry(runtime);
  const polls = createPolls(runtime);
  const http = createHttp(runtime, untypedOptions, clients, polls);
  const deferred = createDeferredRunner(runtime, runDeferredSoon);
  const deferredTask = createPeriodicTask(runtime, {
    name: "deferred",
    intervalMs: checkIntervalMs,
    runRound: deferred.runDue,
  });
  const tasks = [
    deferredTask,
    createPeriodicTask(runtime, {
      name: "sweep",
      intervalMs: checkIntervalMs,
      runRound: createSweep(runtime),
    }),
    createPeriodicTask(runtime, {
      name: "tracked tables",
      intervalMs: checkIntervalMs,
      runRound: changeLog.drainInbox,
    }),
    createPeriodicTask(runtime, {
      name: "visits",
      intervalMs: VISITS_EVERY_MS,
      runRound: clients.recordVisits,
    }),
    createPeriodicTask(runtime, {
      name: "retention",
      intervalMs: RETENTION_EVERY_MS,
      runRound: createRetention(runtime),
    }),
    createPeriodicTask(runtime, {
      name: "triggers",
      intervalMs: SET_UP_EVERY_MS,
      runRound: () => setUpCollections({ isStarting: false }),
    }),
    createPeriodicTask(runtime, {
      name: "bad rows",
      intervalMs: BAD_ROWS_EVERY_MS,
      runRound: createBadRowCheck(runtime),
    }),
  ];
  let stopListening: (() => Promise<void>) | undefined;

  return {
    routes: http.routes,
    errors: createErrorQueue(runtime),
    clients: (listOptions) => listClients(transactions.db, listOptions),
    async eraseUser(id, eraseOptions = {}) {
      const erased = await transactions.write(
        (transaction) => eraseUser(transaction, id, eraseOptions),
        PATIENT,
      );
      clients.forget(erased);
      waiters.wake([userStream(id)]);
      polls.end(erased);
    },
    readFile: (id) => readFile(transactions.db, id),
    stats: () => readStats(runtime, polls.count()),
    start() {
      stopListening ??= options.wakeups?.listen(waiters.wake, (error) =>
        runtime.hooks.onError(error, { during: "wake-up" }),
      );
      for (const task of tasks) task.start();
    },
    async stop() {
      await Promise.all([http.close(), stopListening?.(), ...tasks.map((task) => task.stop())]);
      stopListening = undefined;
      await deferred.idle();
      await runtime.crashGuard.close();
    },
    transact: (work) =>
      transactions.write(
        (transaction) =>
          runUnit(runtime, transaction, ({ context }) => work(context as unknown as WorkContext<App>)),
        PATIENT,
      ),
    undoHistory: () =>
      transactions.write(async ({ db, now }) => {
        await db.updateTable("bus_meta").set({ value: now }).where("name", "=", "undone_at").execute();
      }),
  };
}
