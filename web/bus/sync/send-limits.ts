import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { RequestError } from "./errors.ts";
import type { Load } from "./pack.ts";

/** Leaves room for the envelope, and for the commas between the items. */
const LARGEST_LOAD_BYTES = LIMITS.requestBytes - 8192;
const FIRST_SILENCE_MS = 30_000;
const LONGEST_SILENCE_MS = 180_000;

export const TOO_LARGE_STATUS = 413;

/** How large a send may be and how long the server may be silent. A slow link or a strict proxy gets smaller ones. */
export interface SendLimits {
  bytes(): number;
  silenceMs(): number;
  onReply(): void;
  /** Halves the next load where this one may have failed for its size. */
  onFailure(error: RequestError, load: Load): void;
  /** The next backlog starts at full size, since the link may have changed by then. */
  onOutboxEmpty(): void;
}

export function createSendLimits(): SendLimits {
  let bytes = LARGEST_LOAD_BYTES;
  let silenceMs = FIRST_SILENCE_MS;

  return {
    bytes: () => bytes,
    silenceMs: () => silenceMs,
    onReply() {
      silenceMs = FIRST_SILENCE_MS;
    },
    onFailure(error, load) {
      const timedOut = error.failure.kind === "timeout";
      if (timedOut) silenceMs = Math.min(silenceMs + FIRST_SILENCE_MS, LONGEST_SILENCE_MS);
      if (timedOut || error.hasStatus(TOO_LARGE_STATUS)) bytes = load.bytes / 2;
    },
    onOutboxEmpty() {
      bytes = LARGEST_LOAD_BYTES;
    },
  };
}
