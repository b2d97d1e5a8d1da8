// A failed batch's outcome can change: an operator retries or discards it, and a restore may take that back.
import { type BatchRef, CODES, type Outcome } from "../../../shared/bus/protocol/wire.ts";
import type { Resolution } from "../storage/format.ts";
import type { Account } from "../storage/state.ts";
import type { Update } from "../storage/updates.ts";
import { readRunFrom, rewriteBatch } from "./log.ts";
import { applyAnswer, stopFollowing } from "./outcomes.ts";

/** The poll that brought the new outcome. */
export interface RevisingPoll {
  /** The account as it was when the poll was made. */
  sentAs: Account;
  serverNow: number;
}

/** Gives `undefined` for a batch that the polls do not ask after. */
function followedStatus({ failed, resolved }: Account, id: string): Outcome["status"] | undefined {
  if (failed.some((batch) => batch.id === id)) return "failed";
  return resolved?.find((batch) => batch.id === id)?.status;
}

/** Has the polls ask whether an operator's work on this batch still stands. */
export function followResolved(account: Account, resolution: Resolution): void {
  if (followedStatus(account, resolution.id)) return;
  account.resolved = [...(account.resolved ?? []), resolution];
}

export async function reviseOutcome(
  update: Update,
  account: Account,
  { id, sequence, outcome: told }: BatchRef & { outcome: Outcome },
  { sentAs, serverNow }: RevisingPoll,
): Promise<void> {
  const { writer } = update;
  const known = followedStatus(account, id);
  // Another engine may have stored a later word on it.
  if (!known || known !== followedStatus(sentAs, id)) return;

  const problem = await writer.get("problem", id);
  // The user's own retry runs in spite of a discard, and speaks for both.
  const outcome = told.status === "rejected" && problem?.retried ? { ...told, code: CODES.replaced } : told;
  const run = await readRunFrom(writer, sequence);
  const logged = run.find((batch) => batch.id === id);
  if (logged) rewriteBatch(writer, run, applyAnswer(update, account, logged, outcome));
  // The history no longer reaches back to it, but the problem is a copy.
  else if (problem) applyAnswer(update, account, problem, outcome);
  else return stopFollowing(account, id);

  const { status } = outcome;
  const isOperatorsDoing =
    status === "accepted" || (status === "rejected" && outcome.code !== CODES.replaced);
  if (isOperatorsDoing) followResolved(account, { id, sequence, status, at: serverNow });
}
