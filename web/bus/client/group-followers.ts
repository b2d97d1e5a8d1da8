import { reportedOutcome } from "../outbox/batch-state.ts";
import type { TrackedBatch } from "./tracked-batch.ts";

/**
 * Moves each follower under the problem that caused it. Where that one was cancelled, or has been accepted since,
 * its first follower stands for the others. `problems` are in their order, and none has `followers` yet.
 */
export function groupFollowers(problems: TrackedBatch[]): TrackedBatch[] {
  const headByCause = new Map<string, TrackedBatch>();
  return problems.filter((problem) => {
    const outcome = reportedOutcome(problem.state);
    if (!outcome || outcome.status === "accepted") return true;
    const cause = outcome.cause ?? problem.record.id;
    const head = headByCause.get(cause);
    if (head) {
      head.followers ??= [];
      head.followers.push(problem);
    } else headByCause.set(cause, problem);
    return !head;
  });
}
