// SQLite has one connection, and a handler's transaction holds it. A handler that awaits the app's outer `db`
// therefore waits for itself, and everyone else waits behind it.
import { AsyncLocalStorage } from "node:async_hooks";
import type { Kysely } from "kysely";
import type { Clock } from "../../../shared/bus/clock.ts";

/** Runs an app's code that has the bus's transaction. */
export type RunHandler = <T>(handler: () => Promise<T>, options: { hasDeadline: boolean }) => Promise<T>;

interface RunningHandler {
  /** Stands for the database, since every Kysely instance that is derived from one has the same adapter. */
  adapter: object;
  hasEnded: boolean;
  clock: Clock;
}

class OuterDatabaseUsed extends Error {
  override name = "OuterDatabaseUsed";

  constructor() {
    super(
      "A handler or authorize used the outer db, which on SQLite waits for the handler's own transaction. " +
        "Use the db in its context, which is the last argument.",
    );
  }
}

/**
 * While it follows a handler, Node 20 slows every promise, which took a quarter off the throughput. So a busy
 * server follows only some. One that it misses waits out its deadline, and is followed on its next try.
 */
const FOLLOWED_PER_SECOND = 100;

let followedNow = 0;
const running = new AsyncLocalStorage<RunningHandler>();
const guarded = new WeakSet<object>();

/** Makes a statement on `db` fail, saying why, where it would wait for the handler that runs it. */
export function refuseOuterUse<Tables>(db: Kysely<Tables>): void {
  const executor = db.getExecutor();
  if (guarded.has(executor)) return;
  guarded.add(executor);
  // Kysely has no hook that runs before it waits for the connection, other than a plugin on a new instance.
  const provideConnection = executor.provideConnection.bind(executor);
  executor.provideConnection = (consumer) => {
    const handler = running.getStore();
    if (handler?.adapter !== executor.adapter || handler.hasEnded) return provideConnection(consumer);
    // A handler that does not await the statement has ended by the next turn, and then it can run.
    return new Promise<void>((resume) => handler.clock.after(0, resume)).then(() =>
      handler.hasEnded ? provideConnection(consumer) : Promise.reject(new OuterDatabaseUsed()),
    );
  };
}

export function guardOuterDatabase(app: Kysely<unknown>, clock: Clock): RunHandler {
  refuseOuterUse(app);
  const { adapter } = app.getExecutor();
  let second = 0;
  let runsThisSecond = 0;

  async function follow<T>(run: () => Promise<T>): Promise<T> {
    const handler: RunningHandler = { adapter, clock, hasEnded: false };
    followedNow++;
    try {
      return await running.run(handler, run);
    } finally {
      handler.hasEnded = true;
      if (--followedNow === 0) running.disable();
    }
  }

  return (run, { hasDeadline }) => {
    const now = Math.floor(clock.now() / 1000);
    runsThisSecond = now === second ? runsThisSecond + 1 : 1;
    second = now;
    return hasDeadline && runsThisSecond > FOLLOWED_PER_SECOND ? run() : follow(run);
  };
}
