import { setTimeout } from "node:timers/promises";
import type { Log } from "../operations/log.ts";
import type { Observers } from "../operations/observe.ts";
import type { Backups } from "./backups.ts";
import { BackupFailed } from "./in-background.ts";

/** The first look waits as long, which leaves a server's start to the devices that have waited for it. */
const LOOK_EVERY_MS = 60_000;
const RETRY_AFTER_MS = 15 * 60_000;

export interface DailySchedule {
  /** Why the last try failed, until one succeeds. */
  problem(): string | undefined;
  /** Abandons a backup that is under way. The next start makes it again. */
  stop(): Promise<void>;
}

interface Scheduling {
  log: Log;
  onError: Observers["onError"];
  /** Rejects once the signal aborts. */
  wait?(ms: number, signal: AbortSignal): Promise<unknown>;
}

/** Asks whether today has its backup, and not whether it is some hour at which the server may be switched off. */
export function scheduleDailyBackups(
  backups: Backups,
  { log, onError, wait = (ms, signal) => setTimeout(ms, undefined, { signal }) }: Scheduling,
): DailySchedule {
  const stopping = new AbortController();
  const { signal } = stopping;
  let problem: string | undefined;

  async function look(): Promise<void> {
    const file = await backups.makeDaily(Date.now(), signal);
    if (file) log.info({ file }, "backup made");
    problem = undefined;
  }

  async function run(): Promise<void> {
    while (!signal.aborted) {
      try {
        await wait(problem ? RETRY_AFTER_MS : LOOK_EVERY_MS, signal);
        await look();
      } catch (error) {
        if (error instanceof BackupFailed) problem = error.message;
        // The database cannot be read, which has an alert of its own.
        else if (!signal.aborted) onError(error, { during: "backup" });
      }
    }
  }

  const running = run();
  return {
    problem: () => problem,
    stop() {
      stopping.abort();
      return running;
    },
  };
}
