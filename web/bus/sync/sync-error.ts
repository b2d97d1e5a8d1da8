// Turns the failures of a retry loop into `status.syncError`.
import type { Refusal } from "../../../shared/bus/protocol/wire.ts";
import { isQuotaError } from "../storage/store.ts";
import type { Connection } from "./context.ts";
import { NoProgressError, RequestError } from "./errors.ts";

/** One failure is not reported, unless the next try is further off than this. */
const LONG_WAIT_MS = 10_000;

/** Gives `undefined` where `connection` says it all: the device is offline, or must sign in. */
function explain(error: unknown, connection: Connection): Refusal | undefined {
  if (error instanceof NoProgressError) return { code: "no-progress", reason: error.message };
  if (!(error instanceof RequestError))
    return { code: isQuotaError(error) ? "storage-full" : "device-error", reason: String(error) };
  const { failure } = error;
  if (failure.kind === "status") return failure.status === 401 ? undefined : failure.refusal;
  if (connection !== "online") return undefined;
  return { code: "unreachable", reason: "Changes do not reach the server." };
}

/** Why one loop makes no progress, if it does not. */
export interface SyncErrorTracker {
  current(): Refusal | undefined;
  onFailure(error: unknown, waitMs: number): void;
  clear(): void;
}

export function trackSyncError(connection: () => Connection, onChange: () => void): SyncErrorTracker {
  let current: Refusal | undefined;
  let hasFailedBefore = false;

  function set(next: Refusal | undefined): void {
    if (next === current) return;
    current = next;
    onChange();
  }

  return {
    current: () => current,
    onFailure(error, waitMs) {
      const why = explain(error, connection());
      set(hasFailedBefore || waitMs > LONG_WAIT_MS ? why : undefined);
      hasFailedBefore = !!why;
    },
    clear() {
      hasFailedBefore = false;
      set(undefined);
    },
  };
}
