import { reportedOutcome } from "../outbox/batch-state.ts";
import type { Account } from "../storage/state.ts";
import type { TrackedBatch } from "./tracked-batch.ts";

/**
 * Moves each follower under the problem that caused it. Where that one was cancelled, or what it creates has been
 * created since, its first follower stands for the others. `problems` are in their order, and none has `followers` yet.
 */
export function groupFollowers(problems: TrackedBatch[], account: Account | undefined): TrackedBatch[] {
  const headByCause = new Map<string, TrackedBatch>();
  const uncreated = account?.uncreated ?? [];
  const madeGood = new Set(uncreated.map(({ id }) => id));
  // One name that is still uncreated keeps the group together.
  for (const { id, isMadeGood } of uncreated) if (!isMadeGood) madeGood.delete(id);
  return problems.filter((problem) => {
    const outcome = reportedOutcome(problem.state);
    if (!outcome || outcome.status === "accepted") return true;
    if (!outcome.cause && madeGood.has(problem.record.id)) return true;
    const cause = outcome.cause ?? problem.record.id;
    const head = headByCause.get(cause);
    if (head) {
      head.followers ??= [];
      head.followers.push(problem);
    } else headByCause.set(cause, problem);
    return !head;
  });
}
