// The outcomes that are listed for the user, and what the user can do about one.
import { CODES } from "../../../shared/bus/protocol/wire.ts";
import type { Problem, StoredBatch } from "../storage/format.ts";
import type { Account } from "../storage/state.ts";
import type { Update } from "../storage/updates.ts";
import { wasSkipped } from "./batch-record.ts";
import type { Transition } from "./batch-state.ts";
import { noteUnlisted } from "./erased-outcomes.ts";
import { holdFiles, namesFiles } from "./hold-files.ts";
import { appendBatches } from "./log.ts";

/** `batch` is in its state after the transition. Listing it again brings back one that was dismissed. */
export function updateListing(
  { writer, state }: Update,
  batch: StoredBatch,
  listing: Transition["listing"],
): void {
  if (state.account && listing !== "unchanged") noteProblem(state.account, batch.id, listing === "list");
  if (listing === "list") writer.put("problem", batch.id, { ...batch, hidden: undefined } as Problem);
  if (listing === "unlist") {
    writer.remove("problem", batch.id);
    // Only the server knows how a clone's retry of it ended, so later batches go on naming it.
    const { outcome } = batch as Problem;
    const wasReplaced = outcome.status === "rejected" && outcome.code === CODES.replaced;
    if (state.account && !wasReplaced) releaseCreator(state.account, batch.id);
    noteUnlisted(state, batch.id, outcome);
  }
}

/** Takes a problem off the list. Resolves with it, or with `undefined` if it was not listed. */
export async function dismissProblem(
  update: Update,
  account: Account,
  id: string,
  mark: Pick<Problem, "retried"> = {},
): Promise<Problem | undefined> {
  const { writer, state } = update;
  state.outboxVersion++;
  const problem = await writer.get("problem", id);
  if (!problem || problem.hidden) return undefined;
  releaseCreator(account, id);
  const cause = problem.outcome.status === "rejected" && problem.outcome.cause;
  // The user cannot dismiss a cause that a clone has retried, so its follower stands for it.
  if (cause && !(await writer.get("problem", cause))) releaseCreator(account, cause);
  const isInErrorQueue = account.failed.some((batch) => batch.id === id);
  if (isInErrorQueue) writer.put("problem", id, { ...problem, ...mark, hidden: true });
  else updateListing(update, problem, "unlist");
  return problem;
}

/** Dismisses a problem, and sends its commands again as a new batch. */
export async function retryProblem(
  update: Update,
  account: Account,
  id: string,
  newId: string,
): Promise<void> {
  const problem = await dismissProblem(update, account, id, { retried: true });
  // The batch of a lost file has run.
  if (!problem || problem.outcome.status === "accepted" || problem.outcome.code === CODES.fileLost) return;
  const { sequence, commands, affects, creates, needs, sentAt, knownPast, notBefore, meta } = problem;
  // A retry that was skipped has not replaced its original, so this one must name that original.
  const replaces = (wasSkipped(problem) && problem.replaces) || { id, sequence };
  const retry = {
    id: newId,
    commands,
    affects,
    creates,
    needs,
    sentAt,
    knownPast,
    notBefore,
    meta,
    replaces,
  };
  appendBatches(update, account, [
    namesFiles(retry) ? await holdFiles(update.writer, account, retry, { isRetry: true }) : retry,
  ]);
}

// These two keep up the account's `uncreated`, which followers.ts explains. Only an engine loads that file.

function noteProblem({ uncreated = [] }: Account, id: string, hasProblem: boolean): void {
  for (const one of uncreated) if (one.id === id) one.hasProblem = hasProblem;
}

/** The batch has left the user's list, so the batches that are queued from now on do not follow it. */
function releaseCreator({ uncreated = [], lastSequence }: Account, id: string): void {
  for (const one of uncreated) if (one.id === id) one.upTo ??= lastSequence;
}
