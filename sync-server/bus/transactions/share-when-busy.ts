// On PostgreSQL most of a read's statements are the bus's own, and one set of those can serve many reads. So
// on a busy node, calls that wait for a connection take the next one together. Sharing is only a fast path: a call
// that its group does not answer runs alone, as it would on a quiet node.
import { AsyncResource } from "node:async_hooks";
import type { Kysely } from "kysely";
import type { Clock } from "../../../shared/bus/clock.ts";

/** Up to this many calls at once each have a connection of their own. */
const QUIET_CALLS = 8;
/** A group's calls run one after another, and more would often not all begin within its turn. */
const GROUP_SIZE = 12;
/** While this many groups run, the next gathers for up to `GATHER_MS`. That doubles the size of groups under load. */
const BUSY_GROUPS = 2;
const GATHER_MS = 10;

export interface SharedCall<Item, Result> {
  readonly item: Item;
  /** Runs `work` in the caller's async context, and gives the caller its result or its error. It never rejects. */
  settleWith(work: () => Promise<Result>): Promise<unknown>;
  /** Takes the call out of its group. It does nothing once the call has begun or is out. */
  runAlone(): void;
}

interface Runners<Item, Result> {
  alone(item: Item): Promise<Result>;
  /** The calls that it does not begin then run alone. What it throws is dropped: the one at fault meets it again. */
  together(calls: SharedCall<Item, Result>[], connection: Kysely<unknown>): Promise<void>;
}

interface Group<Item, Result> {
  calls: SharedCall<Item, Result>[];
  /** Asks for a connection. It does nothing the second time. */
  start(): void;
}

export function shareWhenBusy<Item, Result>(
  pool: Kysely<unknown>,
  clock: Clock,
  { alone, together }: Runners<Item, Result>,
): (item: Item) => Promise<Result> {
  let callsUnderWay = 0;
  let groupsStarted = 0;
  /** The newest group, until it has a connection. */
  let gathering: Group<Item, Result> | undefined;

  const shouldShare = (): boolean => callsUnderWay > QUIET_CALLS || groupsStarted > 0 || !!gathering;

  async function runGroup(group: Group<Item, Result>): Promise<void> {
    groupsStarted++;
    await pool
      .connection()
      .execute((connection) => {
        if (gathering === group) gathering = undefined;
        return together(group.calls, connection);
      })
      .catch(() => {});
    if (gathering === group) gathering = undefined;
    if (--groupsStarted < BUSY_GROUPS) gathering?.start();
    for (const call of group.calls) call.runAlone();
  }

  function openGroup(): Group<Item, Result> {
    let isStarted = false;
    function start(): void {
      if (isStarted) return;
      isStarted = true;
      cancelTimer();
      void runGroup(group);
    }
    const group: Group<Item, Result> = { calls: [], start };
    const cancelTimer = clock.after(groupsStarted < BUSY_GROUPS ? 0 : GATHER_MS, start);
    return group;
  }

  function join(item: Item): Promise<Result> {
    if (!gathering || gathering.calls.length === GROUP_SIZE) gathering = openGroup();
    const group = gathering;
    // A plugin or a handler may take its tenant from an `AsyncLocalStorage`. The group runs in its first caller's.
    const caller = new AsyncResource("SharedCall");
    return new Promise((resolve) => {
      let isWaiting = true;
      function run(work: () => Promise<Result>): Promise<unknown> {
        isWaiting = false;
        const result = caller.runInAsyncScope(work);
        resolve(result);
        return result.catch(() => {});
      }
      group.calls.push({
        item,
        settleWith: run,
        runAlone() {
          if (isWaiting) void run(() => alone(item));
        },
      });
    });
  }

  return async (item) => {
    callsUnderWay++;
    try {
      return await (shouldShare() ? join(item) : alone(item));
    } finally {
      callsUnderWay--;
    }
  };
}
