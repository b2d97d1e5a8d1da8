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

/** Names one batch, deferred message or answer, the same in every process. */
export type WorkId = `${"batch" | "deferred" | "answer"} ${string}`;

export interface CrashGuard {
  /** Reads what earlier processes left. */
  load(): Promise<void>;
  isWary(): boolean;
  hasSuspects(): boolean;
  isSuspect(work: WorkId): boolean;
  /** Gives the error to report in place of running this work, if it has used up its tries. */
  verdictOn(work: WorkId): ServerDied | undefined;
  /** Runs one suspect, or any number of others. `list` is called only where they have to be noted. */
  run<T>(list: () => WorkId[], action: () => Promise<T>): Promise<T>;
  /** The process is ending on purpose. */
  close(): Promise<void>;
}

interface Suspect {
  deaths: number;
  diedAlone: boolean;
  diedAt: number;
}

type Parts = Pick<Runtime, "transactions" | "clock" | "hooks" | "settings">;

export function createCrashGuard(parts: Parts): CrashGuard {
  const { clock, settings } = parts;
  const notes = createWorkNotes(parts);
  const suspects = new Map<string, Suspect>();
  const waitForOtherSuspects = createKeyedLock();
  let waryUntil = 0;
  let marked: Promise<void> | undefined;

  const isWary = (): boolean => waryUntil > 0 && clock.now() < waryUntil;

  async function runNoted<T>(list: () => WorkId[], action: () => Promise<T>): Promise<T> {
    const works = list();
    const alone = works.some((work) => suspects.has(work));
    if (works.length === 0 || !(alone || isWary())) return action();
    const release = alone ? await waitForOtherSuspects(["suspects"]) : undefined;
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
          suspects.set(work, { deaths: tries, diedAlone: !!alone, diedAt: Number(began_at) });
      }
    },
    isWary,
    hasSuspects: () => suspects.size > 0,
    isSuspect: (work) => suspects.has(work),
    verdictOn(work) {
      const suspect = suspects.get(work);
      if (!suspect?.diedAlone || suspect.deaths < Math.max(settings.tries, LEAST_DEATHS)) return undefined;
      return clock.now() - suspect.diedAt < REFUSED_MS ? new ServerDied(suspect.deaths) : undefined;
    },
    async run(list, action) {
      marked ??= notes.add({ works: [NODE_MARK], alone: false });
      await marked;
      return suspects.size > 0 || isWary() ? runNoted(list, action) : action();
    },
    async close() {
      if (!marked) return;
      marked = undefined;
      await notes.eraseAll();
    },
  };
}
