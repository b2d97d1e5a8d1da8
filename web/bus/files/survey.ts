// Asks the server which files it awaits from this client, where there is a reason to.
import type { WireFile } from "../../../shared/bus/protocol/files.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { AcceptedBatches } from "../sync/context.ts";
import { type FileContext, postAboutFiles } from "./context.ts";
import type { Review } from "./review-unsent.ts";
import type { KnownAccount } from "./standing.ts";

export interface Surveyed {
  /** The account from before the server was asked. The reply may be older than a batch that was accepted since. */
  account: KnownAccount;
  files: WireFile[];
  serverNow: number;
  /** There may be more to ask about, once these have been dealt with. */
  mayHaveMore: boolean;
}

export interface Survey {
  /** Resolves with `undefined` where there is no reason to ask. */
  ask(review: Review, abort: AbortController): Promise<Surveyed | undefined>;
  /** Has the next call ask even with no file due, since the server may have been restored meanwhile. */
  repeat(): void;
  /** The store is too full for the outcomes of waiting batches, so the next call asks about their files too. */
  includeWaiting(accepted: AcceptedBatches): void;
  /** No batch of this device names this awaited file, which may be a clone's. It is left out until the situation changes. */
  overlook(id: string): void;
}

/**
 * Changes with whatever may make the server await a file that the device does not think due: a restore, or an
 * operator's retry. It is `undefined` until the outbox is empty, since a restored server may yet lack some batches.
 */
function situationOf({ account, accepted }: Review): string | undefined {
  const { client, restoreCount, resolved, settled, lastSequence, failed } = account;
  if (settled < lastSequence) return undefined;
  const restoresAndRetries = `${client} ${restoreCount} ${resolved?.length}`;
  // Any new outcome may be the one that a paused file waits for.
  const hasPaused = accepted.some(({ paused }) => paused);
  return hasPaused ? `${restoresAndRetries} ${settled} ${failed.length}` : restoresAndRetries;
}

export function createSurvey(context: FileContext): Survey {
  /** The last situation in which the server awaited nothing. */
  let quietIn: string | undefined;
  let unrecorded: AcceptedBatches | undefined;
  const overlooked = new Set<string>();
  let overlookedIn: string | undefined;

  return {
    async ask(review, abort) {
      const due = review.accepted.filter(({ paused }) => !paused);
      const paused = review.accepted.filter(({ paused }) => paused);
      const waiting = unrecorded ? review.waiting : [];
      const acceptedUpTo = unrecorded?.client === review.account.client ? unrecorded.upTo : 0;
      const account = { ...review.account, acceptedUpTo };
      unrecorded = undefined;
      const situation = situationOf(review);
      const isNewSituation = situation !== undefined && situation !== quietIn;
      if (due.length + waiting.length === 0 && !isNewSituation) return undefined;

      const sending = [...due, ...waiting, ...paused].slice(0, LIMITS.filesPerRequest).map(({ id }) => id);
      const reply = await postAboutFiles(context, "files", account, { sending }, { abort });
      if (situation !== overlookedIn) overlooked.clear();
      overlookedIn = situation;
      const files = reply.files.filter(({ id }) => sending.includes(id) || !overlooked.has(id));
      const awaitsAny = files.some(({ state }) => state === "awaited");
      quietIn = awaitsAny ? undefined : situation;
      const isYetToBeAccepted = ({ id, state }: WireFile): boolean =>
        state === "unknown" && waiting.some((file) => file.id === id);
      return {
        account,
        files: files.filter((file) => !isYetToBeAccepted(file)),
        serverNow: reply.now,
        mayHaveMore: awaitsAny || due.length > 0,
      };
    },
    repeat() {
      quietIn = undefined;
    },
    overlook(id) {
      overlooked.add(id);
    },
    includeWaiting(accepted) {
      unrecorded = accepted;
    },
  };
}
