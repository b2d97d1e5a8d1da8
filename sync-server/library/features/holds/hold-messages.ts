import * as v from "valibot";
import { deferred, event } from "../../../../shared/bus/index.ts";

// These never leave the server.

const oneHold = v.object({ holdId: v.string() });

/** Places the holds that have become possible for these titles and members. */
export const ReviewHolds = deferred("ReviewHolds", {
  input: v.object({ bookIds: v.array(v.string()), memberIds: v.array(v.string()) }),
});

export const HoldPlaced = event("HoldPlaced", {
  input: v.object({ holdId: v.string(), memberId: v.string(), bookId: v.string() }),
});
export const HoldPicked = event("HoldPicked", { input: oneHold });
/** The copy that waited at the desk has left circulation. */
export const HoldUnpicked = event("HoldUnpicked", { input: oneHold });
/** Its member was merged with another. `memberId` is null where the two had a hold each, and this one goes. */
export const HoldMerged = event("HoldMerged", {
  input: v.object({ holdId: v.string(), memberId: v.nullable(v.string()) }),
});
export const HoldCancelled = event("HoldCancelled", { input: oneHold });
/** The copy went elsewhere or left circulation, and the member waits again. */
export const HoldDisplaced = event("HoldDisplaced", { input: oneHold });
/** The book left the member's queue: they borrowed it, or no longer want it. */
export const HoldReleased = event("HoldReleased", { input: oneHold });
export const ExpireHold = deferred("ExpireHold", { input: oneHold });
