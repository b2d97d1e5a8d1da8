import { setTimeout } from "node:timers/promises";
import { isPostgres } from "../../bus/index.ts";
import { type AlertChange, CHECK_EVERY_MS, createAlertCheck } from "./alerts.ts";
import { withinDeadline } from "./database-health.ts";
import type { ErrorRates } from "./error-rates.ts";
import { BEAT_EVERY_MS, Heartbeat } from "./heartbeat.ts";
import type { Log } from "./log.ts";
import type { Observers } from "./observe.ts";
import type { WatchedLibrary } from "./watched-library.ts";
import { createWebhook } from "./webhook.ts";

interface Watching {
  log: Log;
  rates: ErrorRates;
  onError: Observers["onError"];
  webhookUrl: string | undefined;
  /** Why this node's daily backup fails, if it does. */
  backupProblem(): string | undefined;
}

/** Starts a node's alerts and heartbeat. Gives the function that stops them. */
export async function watchLibrary(
  library: WatchedLibrary,
  { log, rates, onError, webhookUrl, backupProblem }: Watching,
): Promise<() => Promise<void>> {
  const stopping = new AbortController();
  const { signal } = stopping;
  async function repeat(during: string, everyMs: number, round: () => Promise<void>): Promise<void> {
    while (!signal.aborted) {
      await round().catch((error: unknown) => onError(error, { during }));
      await setTimeout(everyMs, undefined, { signal }).catch(() => {});
    }
  }

  // On SQLite, the file's own lock tells a restore that it is in use.
  const heartbeat = isPostgres(library.db) ? new Heartbeat(library.db) : undefined;
  await heartbeat?.beat();
  const webhook = webhookUrl ? createWebhook(webhookUrl, log) : undefined;
  function announce(change: AlertChange): void {
    const { status, id, text } = change;
    log[status === "firing" ? "error" : "warn"]({ alert: id, text }, `alert ${status}`);
    webhook?.send(change);
  }
  const check = createAlertCheck(library, rates, announce, backupProblem);
  const running = [
    repeat("alerts", CHECK_EVERY_MS, () => check(Date.now())),
    heartbeat && repeat("heartbeat", BEAT_EVERY_MS, () => withinDeadline(heartbeat.beat())),
  ];

  return async () => {
    stopping.abort();
    await Promise.all(running);
    if (heartbeat) {
      await withinDeadline(heartbeat.end()).catch((error: unknown) =>
        onError(error, { during: "heartbeat" }),
      );
    }
    await webhook?.close();
  };
}
