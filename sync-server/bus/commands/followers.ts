// The client names the batches that one builds on, since only it knows what a cancelled batch would have created.
import { type BatchRef, CODES, type Outcome } from "../../../shared/bus/protocol/wire.ts";

/** Gives the outcome of one of the same client's batches, or `undefined` where it has no receipt. */
export type FindOutcome = (batch: BatchRef) => Promise<Outcome | undefined>;

/** Gives `undefined` where all the batches in `after` were accepted, so that their follower may run. */
export async function refusalOfFollower(
  after: BatchRef[],
  findOutcome: FindOutcome,
): Promise<Outcome | undefined> {
  for (const earlier of after) {
    const outcome = await findOutcome(earlier);
    if (outcome?.status === "accepted") continue;
    return {
      status: "rejected",
      code: CODES.dependency,
      reason: "This change builds on an earlier one that was not made.",
      // A follower of a follower names the batch at the start of the chain.
      cause: outcome?.cause ?? earlier.id,
    };
  }
  return undefined;
}
