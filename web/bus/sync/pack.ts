import { byteLength } from "../../../shared/bus/json.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { SendRequest, WireQuery } from "../../../shared/bus/protocol/wire.ts";
import { type Account, isCollection, isWithdrawn, type StoredBatch } from "../storage/format.ts";

/** Takes the leading batches that fit in `budget` bytes, at least one, and then the queries that they affect. */
export function pack(
  account: Account,
  runs: StoredBatch[][],
  budget: number,
  mostBatches: number,
): Pick<SendRequest, "batches" | "queries"> & { bytes: number } {
  const batches: SendRequest["batches"] = [];
  const queries = new Map<string, WireQuery>();
  let bytes = 0;
  const fits = (item: unknown): boolean => {
    const size = byteLength(JSON.stringify(item));
    const room = !bytes || bytes + size <= budget;
    if (room) bytes += size;
    return room;
  };
  for (const batch of runs.flat()) {
    const { id, sequence, sentAt, meta, replaces } = batch;
    if (sequence <= account.settled) continue;
    const wire = isWithdrawn(batch, account)
      ? { id, sequence, sentAt, commands: [] }
      : { id, sequence, sentAt, commands: batch.commands, meta, replaces };
    if (batches.length === mostBatches || !fits(wire)) break;
    batches.push(wire);
    for (const query of batch.affects) {
      const wanted =
        !isCollection(query) && !queries.has(query.key) && queries.size < LIMITS.queriesPerRequest;
      if (wanted && fits(query)) queries.set(query.key, query);
    }
  }
  return { batches, queries: [...queries.values()], bytes };
}
