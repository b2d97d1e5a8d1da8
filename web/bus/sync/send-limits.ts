import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { RequestError } from "./errors.ts";
import type { Load } from "./pack.ts";

/** Leaves room for the envelope, and for the commas between the items. */
const LARGEST_LOAD_BYTES = LIMITS.requestBytes - 8192;
const FIRST_DEADLINE_MS = 30_000;
const LONGEST_DEADLINE_MS = 180_000;

export const TOO_LARGE_STATUS = 413;

/** How large a send may be and how long it may take. A slow link or a strict proxy gets smaller ones. */
export interface SendLimits {
  bytes(): number;
  deadlineMs(): number;
  onReply(): void;
  /** Halves the next load where this one may have failed for its size. */
  onFailure(error: RequestError, load: Load): void;
  /** The next backlog starts at full size, since the link may have changed by then. */
  onOutboxEmpty(): void;
}

export function createSendLimits(): SendLimits {
  let bytes = LARGEST_LOAD_BYTES;
  let deadlineMs = FIRST_DEADLINE_MS;

  return {
    bytes: () => bytes,
    deadlineMs: () => deadlineMs,
    onReply() {
      deadlineMs = FIRST_DEADLINE_MS;
    },
    onFailure(error, load) {
      const timedOut = error.failure.kind === "timeout";
      if (timedOut) deadlineMs = Math.min(deadlineMs + FIRST_DEADLINE_MS, LONGEST_DEADLINE_MS);
      if (timedOut || error.hasStatus(TOO_LARGE_STATUS)) bytes = load.bytes / 2;
    },
    onOutboxEmpty() {
      bytes = LARGEST_LOAD_BYTES;
    },
  };
}
