// The client names the batches that one builds on, since only it knows what a cancelled batch would have created.
import { type BatchRef, CODES, type Outcome } from "../../../shared/bus/protocol/wire.ts";

/** Gives the outcome of one of the same client's batches, or `undefined` where it has no receipt. */
export type FindOutcome = (batch: BatchRef) => Promise<Outcome | undefined>;

/** The outcome of a batch that its user has sent again. */
export type Replaced = Outcome & { by?: BatchRef };

/** Bounds the walk along retries of retries, which a client could make endless. */
const MOST_RETRIES = 100;

/** A clone of the device may have retried the batch, and its last retry then speaks for it. */
async function wasAcceptedInTheEnd(first: Outcome | undefined, findOutcome: FindOutcome): Promise<boolean> {
  let outcome: Replaced | undefined = first;
  for (let count = 0; outcome?.by && count < MOST_RETRIES; count++) outcome = await findOutcome(outcome.by);
  return outcome?.status === "accepted";
}

/** Gives `undefined` where all the batches in `after` were accepted, so that their follower may run. */
export async function refusalOfFollower(
  after: BatchRef[],
  findOutcome: FindOutcome,
): Promise<Outcome | undefined> {
  for (const earlier of after) {
    const outcome = await findOutcome(earlier);
    if (await wasAcceptedInTheEnd(outcome, findOutcome)) continue;
    return {
      status: "rejected",
      code: CODES.dependency,
      reason: "This change builds on an earlier one that was not made.",
      // A follower of a follower names the batch at the start of the chain.
      cause: (outcome?.status === "rejected" && outcome.cause) || earlier.id,
    };
  }
  return undefined;
}
