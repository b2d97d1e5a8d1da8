// On PostgreSQL most of a request's statements are the bus's own, and one set of those can serve many requests. So
// on a busy node, calls that wait for a connection take the next one together. Sharing is only a fast path: a call
// that its group does not answer runs alone, as it would on a quiet node.
import type { Kysely } from "kysely";
import type { Clock } from "../../../shared/bus/clock.ts";
import { type StatementWatch, watchStatements } from "./statement-watch.ts";

/** Up to this many calls at once each have a connection of their own. */
const QUIET_CALLS = 8;
const GROUP_SIZE = 32;
/** While this many groups run, the next gathers for up to `GATHER_MS`. That doubles the size of groups under load. */
const BUSY_GROUPS = 2;
const GATHER_MS = 10;
/** After a group has left calls unanswered, none forms for this many times as long as it took. So little time is lost. */
const PAUSE_FACTOR = 10;
const LONGEST_PAUSE_MS = 10_000;

export interface SharedCall<Item, Result> {
  readonly item: Item;
  resolve(result: Result): void;
  /** Takes the call out of its group. It does nothing once the call is resolved or out. */
  runAlone(): void;
}

export interface SharedConnection {
  /** The app's instance, on this one connection. */
  readonly app: Kysely<unknown>;
  readonly watch: StatementWatch;
}

interface Runners<Item, Result> {
  alone(item: Item): Promise<Result>;
  /** The calls that it leaves unresolved then run alone. What it throws is dropped: the one at fault meets it again. */
  together(calls: SharedCall<Item, Result>[], connection: SharedConnection): Promise<void>;
}

interface Group<Item, Result> {
  calls: SharedCall<Item, Result>[];
  resolved: number;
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
  let pause = { from: 0, ms: 0 };

  function shouldShare(): boolean {
    if (callsUnderWay <= QUIET_CALLS && groupsStarted === 0 && !gathering) return false;
    const sincePause = clock.now() - pause.from;
    return sincePause >= pause.ms || sincePause < 0;
  }

  async function runGroup(group: Group<Item, Result>): Promise<void> {
    let began: number | undefined;
    groupsStarted++;
    await pool
      .connection()
      .execute((app) => {
        if (gathering === group) gathering = undefined;
        began = clock.now();
        return watchStatements(app, (watch) => together(group.calls, { app, watch }));
      })
      .catch(() => {});
    if (gathering === group) gathering = undefined;
    if (--groupsStarted < BUSY_GROUPS) gathering?.start();
    if (group.resolved === group.calls.length) return;
    const now = clock.now();
    pause = { from: now, ms: Math.min(PAUSE_FACTOR * (now - (began ?? now)), LONGEST_PAUSE_MS) };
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
    const group: Group<Item, Result> = { calls: [], resolved: 0, start };
    const cancelTimer = clock.after(groupsStarted < BUSY_GROUPS ? 0 : GATHER_MS, start);
    return group;
  }

  function join(item: Item): Promise<Result> {
    if (!gathering || gathering.calls.length === GROUP_SIZE) gathering = openGroup();
    const group = gathering;
    return new Promise((resolve) => {
      let isAlone = false;
      let isResolved = false;
      group.calls.push({
        item,
        resolve(result) {
          isResolved = true;
          group.resolved++;
          resolve(result);
        },
        runAlone() {
          if (!isAlone && !isResolved) resolve(alone(item));
          isAlone = true;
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
