import { RECENT_RECEIPTS } from "../../../shared/bus/protocol/limits.ts";
import type { BatchRef } from "../../../shared/bus/protocol/wire.ts";
import { readBatchFrom } from "../outbox/log.ts";
import type { Account } from "../storage/state.ts";
import type { Reader } from "../storage/store.ts";

/**
 * Finds the sequence number of this client's last batch that a snapshot includes. `recent` is the server's
 * list of them after `settled`, newest first. It may also hold the batches of a cloned browser profile, which
 * shares this client's id.
 *
 * Returns `undefined` when a clone's receipts have pushed ours out of `recent`.
 */
export async function findLastIncludedSequence(
  reader: Reader,
  account: Account,
  recent: BatchRef[],
  settled: number,
): Promise<number | undefined> {
  for (const { id, sequence } of recent) {
    // New batches must sort after a clone's too.
    account.lastSequence = Math.max(account.lastSequence, sequence);
    const isOurs = id === account.previous?.id || id === (await readBatchFrom(reader, sequence))?.id;
    if (isOurs) return sequence;

    // With none of ours stored up to here, this may be one that a full store dropped before it could settle it.
    // A tab may still predict that batch. If it is a clone's instead, counting it hides no prediction.
    const oldestUnsettled = await readBatchFrom(reader, settled + 1);
    if (!oldestUnsettled || oldestUnsettled.sequence > sequence) return sequence;
  }
  return recent.length < RECENT_RECEIPTS ? settled : undefined;
}
