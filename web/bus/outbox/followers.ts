// A follower is a batch that needs what an earlier one creates. It is sent with that one's id, and the server
// refuses it unless that one was accepted. The earlier batch is either ahead of it in the same request, or has
// settled. If it was not accepted, the account remembers what it would have created, until the user has
// dismissed it and all that was queued by then has settled too.
import type { BatchRef } from "../../../shared/bus/protocol/wire.ts";
import type { StoredBatch, Uncreated } from "../storage/format.ts";
import type { Account } from "../storage/state.ts";

/** Whether a batch with this sequence number was queued after the refused one, and before that was dismissed. */
function binds({ sequence: after, upTo = Number.POSITIVE_INFINITY }: Uncreated, sequence: number): boolean {
  return after < sequence && sequence <= upTo;
}

/** Notes that a batch was refused or cancelled as it left the outbox, or that it was accepted at any time. */
export function noteCreator(
  account: Account,
  { id, sequence, creates }: StoredBatch,
  isAccepted: boolean,
): void {
  if (!creates || (isAccepted && !account.uncreated)) return;
  const isSpent = ({ upTo }: Uncreated): boolean => upTo !== undefined && upTo <= account.settled;
  const isSuperseded = (one: Uncreated): boolean => one.sequence <= sequence && creates.includes(one.name);
  const others = (account.uncreated ?? []).filter((one) => !isSpent(one) && !isSuperseded(one));
  const uncreated = isAccepted ? others : [...others, ...creates.map((name) => ({ name, id, sequence }))];
  account.uncreated = uncreated.length > 0 ? uncreated : undefined;
}

/** The batch has left the user's list, so the batches that are queued from now on do not follow it. */
export function releaseCreator({ uncreated = [], lastSequence }: Account, id: string): void {
  for (const one of uncreated) if (one.id === id) one.upTo ??= lastSequence;
}

/** Gives the function that finds what each batch follows. Call it with the outbox's batches, in their order. */
export function createCreatorFinder({
  uncreated = [],
}: Account): (batch: StoredBatch) => BatchRef[] | undefined {
  const ahead = new Map<string, BatchRef>();

  function creatorOf(name: string, { sequence }: StoredBatch): BatchRef[] {
    const inOutbox = ahead.get(name);
    const refused = uncreated.find((one) => one.name === name && binds(one, sequence));
    const latest = refused && refused.sequence > (inOutbox?.sequence ?? 0) ? refused : inOutbox;
    return latest ? [latest] : [];
  }

  return (batch) => {
    const creators = batch.needs?.flatMap((name) => creatorOf(name, batch));
    // One that a restore has put back with its refusal is in `uncreated`, if it still counts.
    const wasRefused = batch.outcome && batch.outcome.status !== "accepted";
    if (!wasRefused) for (const name of batch.creates ?? []) ahead.set(name, batch);
    if (!creators?.length) return undefined;
    return [...new Map(creators.map(({ id, sequence }) => [id, { id, sequence }])).values()];
  };
}
