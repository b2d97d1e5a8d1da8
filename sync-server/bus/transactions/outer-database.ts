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
  onOuterUse(): void;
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

/** A handler that has not awaited its statement ends by itself in this time, and the statement then runs. */
const BLOCKED_AFTER_MS = 250;

let followedNow = 0;
const running = new AsyncLocalStorage<RunningHandler>();
const guarded = new WeakSet<object>();

/** Has `db` tell a handler that uses it, if that handler's transaction is on the same database. */
export function watchOuterUse<Tables>(db: Kysely<Tables>): void {
  const executor = db.getExecutor();
  if (guarded.has(executor)) return;
  guarded.add(executor);
  // Kysely has no hook that runs before it waits for the connection, other than a plugin on a new instance.
  const provideConnection = executor.provideConnection.bind(executor);
  executor.provideConnection = (consumer) => {
    const handler = running.getStore();
    if (handler?.adapter === executor.adapter) handler.onOuterUse();
    return provideConnection(consumer);
  };
}

export function guardOuterDatabase(app: Kysely<unknown>, clock: Clock): RunHandler {
  watchOuterUse(app);
  const { adapter } = app.getExecutor();
  let second = 0;
  let runsThisSecond = 0;

  /** Fails the handler, and not its statement: rejecting one that nobody awaits would end the process. */
  async function follow<T>(run: () => Promise<T>): Promise<T> {
    let hasEnded = false;
    let cancelTimer: (() => void) | undefined;
    followedNow++;
    try {
      return await new Promise<T>((resolve, reject) => {
        function onOuterUse(): void {
          if (hasEnded) return;
          // Made here, so that its stack shows the statement.
          const error = new OuterDatabaseUsed();
          cancelTimer ??= clock.after(BLOCKED_AFTER_MS, () => reject(error));
        }
        running.run({ adapter, onOuterUse }, run).then(resolve, reject);
      });
    } finally {
      hasEnded = true;
      cancelTimer?.();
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
