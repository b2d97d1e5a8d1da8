import type { BatchInfo, Hooks } from "../../bus/index.ts";
import { libraryDefinition } from "../features/definition.ts";
import type { ErrorRates } from "./error-rates.ts";
import { type Log, signatureOf, summarise } from "./log.ts";
import type { Metrics } from "./metrics.ts";

/** While the database is down every request fails alike, and one line in this time says as much. */
const REPEAT_AFTER_MS = 10_000;
const LEVELS = { accepted: "debug", rejected: "info", failed: "error" } as const;

export type Observers = Hooks & Required<Pick<Hooks, "onError">>;

// A client may send any text as a command's name. The user's id and a rejection's reason stay out too.
function describe({ id, client, commands }: BatchInfo): object {
  const known = (name: string): boolean => Object.hasOwn(libraryDefinition.messages, name);
  return { id, client, commands: commands.map((name) => (known(name) ? name : "(unknown)")) };
}

/** The hooks that feed the log, the alerts and the metrics. */
export function observe(log: Log, rates: ErrorRates, metrics?: Metrics): Observers {
  const logged = new Map<string, { at: number; skipped: number }>();

  return {
    onArrival: log.isLevelEnabled("debug")
      ? (batch) => log.debug(describe(batch), "batch arrived")
      : undefined,

    onCompletion(batch, outcome) {
      metrics?.batches.inc({ outcome: outcome.status });
      const level = LEVELS[outcome.status];
      if (!log.isLevelEnabled(level)) return;
      const code = outcome.status === "accepted" ? undefined : outcome.code;
      log[level]({ ...describe(batch), code }, `batch ${outcome.status}`);
    },

    onError(thrown, { during, id }) {
      const error = summarise(thrown);
      const signature = signatureOf(error);
      const now = Date.now();
      rates.count(signature, now);
      metrics?.errors.inc({ during });
      const last = id === undefined ? logged.get(signature) : undefined;
      if (last && Math.abs(now - last.at) < REPEAT_AFTER_MS) {
        last.skipped++;
        return;
      }
      if (id === undefined) logged.set(signature, { at: now, skipped: 0 });
      log.error({ id, during, signature, error, skipped: last?.skipped || undefined }, "error");
    },
  };
}
