import { byteLength } from "../../../shared/bus/json.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { WireBatch, WireQuery } from "../../../shared/bus/protocol/wire.ts";
import { stateOf } from "../outbox/batch-record.ts";
import { isSettled, sendsCommands } from "../outbox/batch-state.ts";
import { createCreatorFinder } from "../outbox/followers.ts";
import { pullBackFutureTimes, sentAtOf } from "../outbox/sent-at.ts";
import { kindOfCacheKey } from "../storage/keys.ts";
import type { OutboxHead } from "./outbox-head.ts";

/** Room for the hash that a query gets once it is packed. */
const HASH_BYTES = 64;

/** What one send carries. */
export interface Load {
  batches: WireBatch[];
  /** The reply answers these afresh. Collections are left to the poll. */
  queries: WireQuery[];
  bytes: number;
}

export interface LoadLimits {
  bytes: number;
  batches: number;
}

/** Takes the leading batches that fit, each with the queries that it affects. The first batch always goes. */
export function pack({ account, runs }: OutboxHead, now: number, limits: LoadLimits): Load {
  const batches: WireBatch[] = [];
  const queries = new Map<string, WireQuery>();
  const findCreators = createCreatorFinder(account);
  let bytes = 0;

  function takeRoomFor(item: WireBatch | WireQuery, extraBytes = 0): boolean {
    const size = byteLength(JSON.stringify(item)) + extraBytes;
    if (bytes > 0 && bytes + size > limits.bytes) return false;
    bytes += size;
    return true;
  }

  for (const batch of runs.flat()) {
    const state = stateOf(batch, account);
    if (isSettled(state)) continue;
    const { id, sequence, notBefore, commands, meta, replaces } = batch;
    const sentAt = sentAtOf(batch, now);
    const after = findCreators(batch);
    const wire = sendsCommands(state)
      ? { id, sequence, sentAt, notBefore, commands, meta, replaces, after }
      : { id, sequence, sentAt, commands: [] };
    if (batches.length === limits.batches || !takeRoomFor(wire)) break;
    batches.push(wire);

    for (const query of batch.affects) {
      if (queries.has(query.key) || queries.size === LIMITS.queriesPerRequest) continue;
      if (kindOfCacheKey(query.key) === "query" && takeRoomFor(query, HASH_BYTES))
        queries.set(query.key, query);
    }
  }
  pullBackFutureTimes(batches, now);
  return { batches, queries: [...queries.values()], bytes };
}
