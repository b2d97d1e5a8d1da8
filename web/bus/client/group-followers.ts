import { reportedOutcome } from "../outbox/batch-state.ts";
import type { Account } from "../storage/state.ts";
import type { TrackedBatch } from "./tracked-batch.ts";

/**
 * Moves each follower under the problem that caused it. Where that one was cancelled, or what it creates has been
 * created since, its first follower stands for the others. `problems` are in their order, and none has `followers` yet.
 */
export function groupFollowers(problems: TrackedBatch[], account: Account | undefined): TrackedBatch[] {
  const headByCause = new Map<string, TrackedBatch>();
  const stillMissed = new Set(account?.uncreated?.map(({ id }) => id));
  return problems.filter((problem) => {
    const outcome = reportedOutcome(problem.state);
    if (!outcome || outcome.status === "accepted") return true;
    if (!outcome.cause && !stillMissed.has(problem.record.id)) return true;
    const cause = outcome.cause ?? problem.record.id;
    const head = headByCause.get(cause);
    if (head) {
      head.followers ??= [];
      head.followers.push(problem);
    } else headByCause.set(cause, problem);
    return !head;
  });
}
