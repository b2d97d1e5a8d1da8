// Finds the work that kills the process. docs/architecture.md gives the reasons for each step.
//
//   1. A node marks the database when it first works, and clears the mark when it stops.
//   2. A node that starts and finds a mark is wary for a while: it notes each piece of work before running it.
//   3. Work whose note is found at a start is a suspect, and runs while no other suspect does.
//   4. A suspect that has died in every try, the last time alone, is not run again.
import { createKeyedLock } from "../transactions/keyed-lock.ts";
import { ServerDied } from "./errors.ts";
import type { Runtime } from "./runtime.ts";
import { createWorkNotes } from "./work-notes.ts";

/** Clients try again within seconds, so work that killed the last process comes back well within this time. */
const WARY_MS = 180_000;
/** After this long, work that was refused gets one more try, since its code or its data may have been mended. */
const REFUSED_MS = 3_600_000;
/** However few `tries` are set. A process also dies for other reasons, and two such deaths prove nothing. */
const LEAST_DEATHS = 4;
const NODE_MARK = "node";

/** Names one piece of work, the same in every process. An answer's second word is its query's name. */
export type WorkId = `${"batch" | "deferred" | "perform" | "answer"} ${string}`;

export interface CrashGuard {
  /** Reads what earlier processes left. */
  load(): Promise<void>;
  hasSuspects(): boolean;
  isSuspect(work: WorkId): boolean;
  /** Gives the error to report in place of running this work, if it has used up its tries. */
  verdictOn(work: WorkId): ServerDied | undefined;
  /**
   * Runs one suspect, or any number of others. `list` is called only where they have to be noted.
   * Suspects take turns, except a `perform`, which may take a minute. The deferred runner spaces those out.
   */
  run<T>(list: () => WorkId[], action: () => Promise<T>): Promise<T>;
  /** The process is ending on purpose. */
  close(): Promise<void>;
}

interface Suspect {
  deaths: number;
  diedAlone: boolean;
  diedAt: number;
}

const queryOf = (work: string): string | undefined => /^answer (\S+)/.exec(work)?.[1];

type Parts = Pick<Runtime, "transactions" | "clock" | "hooks" | "settings">;

export function createCrashGuard(parts: Parts): CrashGuard {
  const { clock, settings } = parts;
  const notes = createWorkNotes(parts);
  const suspects = new Map<string, Suspect>();
  /** Each query's deaths, added up over the users and inputs for which it has died alone. */
  const byQuery = new Map<string, Suspect>();
  const mostDeaths = Math.max(settings.tries, LEAST_DEATHS);
  const waitForOtherSuspects = createKeyedLock();
  let waryUntil = 0;
  let marked: Promise<void> | undefined;

  const isWary = (): boolean => waryUntil > 0 && clock.now() < waryUntil;

  function addSuspect(work: string, suspect: Suspect): void {
    suspects.set(work, suspect);
    const query = queryOf(work);
    if (!query || !suspect.diedAlone || clock.now() - suspect.diedAt >= REFUSED_MS) return;
    byQuery.set(query, { ...suspect, deaths: suspect.deaths + (byQuery.get(query)?.deaths ?? 0) });
  }

  function verdictAfter(deaths: number, suspect: Suspect | undefined): ServerDied | undefined {
    if (!suspect?.diedAlone || suspect.deaths < deaths) return undefined;
    return clock.now() - suspect.diedAt < REFUSED_MS ? new ServerDied(suspect.deaths) : undefined;
  }

  async function runNoted<T>(list: () => WorkId[], action: () => Promise<T>): Promise<T> {
    const works = list();
    const alone = works.some((work) => suspects.has(work));
    if (works.length === 0 || !(alone || isWary())) return action();
    const waits = alone && !works[0]?.startsWith("perform ");
    const release = waits ? await waitForOtherSuspects(["suspects"]) : undefined;
    try {
      await notes.add({ works, alone });
      const result = await action();
      for (const work of works) suspects.delete(work);
      return result;
    } finally {
      await notes.erase(works);
      release?.();
    }
  }

  return {
    async load() {
      const left = await notes.readAll();
      if (left.length > 0) waryUntil = clock.now() + WARY_MS;
      for (const { work, tries, alone, began_at } of left) {
        if (work !== NODE_MARK)
          addSuspect(work, { deaths: tries, diedAlone: !!alone, diedAt: Number(began_at) });
      }
    },
    hasSuspects: () => suspects.size > 0,
    isSuspect: (work) => suspects.has(work),
    verdictOn: (work) =>
      verdictAfter(mostDeaths, suspects.get(work)) ??
      // A query that kills the process for everyone must not get its tries for each of them.
      verdictAfter(2 * mostDeaths, byQuery.get(queryOf(work) ?? "")),
    async run(list, action) {
      marked ??= notes.add({ works: [NODE_MARK], alone: false });
      await marked;
      return suspects.size > 0 || isWary() ? runNoted(list, action) : action();
    },
    async close() {
      if (!marked) return;
      marked = undefined;
      await notes.erase([NODE_MARK, ...suspects.keys()]);
    },
  };
}
