// A follower is a batch that needs what an earlier one creates. It is sent with that one's id, and the server
// refuses it unless that one was accepted. The earlier batch is either ahead of it in the same request, or has
// settled. If it was not accepted, the account remembers what it would have created, until the user has
// dismissed it and all that was queued by then has settled too. A later batch that creates the same makes it good.
import type { BatchRef } from "../../../shared/bus/protocol/wire.ts";
import type { StoredBatch, Uncreated } from "../storage/format.ts";
import type { Account } from "../storage/state.ts";

/** Whether a batch with this sequence number was queued after the refused one, and before that was dismissed. */
function binds(one: Uncreated, sequence: number): boolean {
  return !one.isMadeGood && one.sequence < sequence && sequence <= (one.upTo ?? sequence);
}

/** What other batches have left uncreated, as far as it still binds a batch or groups a problem. */
function stillNeeded({ uncreated = [], settled }: Account, id: string): Uncreated[] {
  const mayBind = ({ isMadeGood, upTo }: Uncreated): boolean =>
    !isMadeGood && (upTo === undefined || upTo > settled);
  return uncreated.filter((one) => one.id !== id && (one.hasProblem || mayBind(one)));
}

/** Notes that a batch was refused or cancelled as it left the outbox. */
export function noteRefusedCreator(account: Account, { id, sequence, creates }: StoredBatch): void {
  if (!creates) return;
  const own = creates.map((name) => ({ name, id, sequence }));
  account.uncreated = [...stillNeeded(account, id), ...own].sort((a, b) => a.sequence - b.sequence);
}

/** Notes that a batch was accepted, at any time. Gives whether it has made good what an earlier one did not create. */
export function noteAcceptedCreator(account: Account, { id, sequence, creates }: StoredBatch): boolean {
  if (!creates || !account.uncreated) return false;
  const madeGood = account.uncreated.filter((one) => one.sequence < sequence && creates.includes(one.name));
  for (const one of madeGood) one.isMadeGood = true;
  const others = stillNeeded(account, id);
  account.uncreated = others.length > 0 ? others : undefined;
  return madeGood.length > 0;
}

/** Gives the function that finds what each batch follows. Call it with the outbox's batches, in their order. */
export function createCreatorFinder({
  uncreated = [],
}: Account): (batch: StoredBatch) => BatchRef[] | undefined {
  const ahead = new Map<string, BatchRef>();

  function creatorOf(name: string, { sequence }: StoredBatch): BatchRef[] {
    const inOutbox = ahead.get(name);
    const refused = uncreated.findLast((one) => one.name === name && binds(one, sequence));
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
