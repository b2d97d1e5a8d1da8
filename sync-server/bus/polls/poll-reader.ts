import type { PollRequest, Reply } from "../../../shared/bus/protocol/wire.ts";
import { readRestoreAdvice, wasRestored } from "../commands/detect-restore.ts";
import { type Receipts, readOutcomes, readReceipts, receiptKey } from "../commands/receipts.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { chunks } from "../storage/chunks.ts";
import { groupCalls } from "../storage/group-calls.ts";
import { decodeStreamCursor, encodeStreamCursor } from "../streams/cursors.ts";
import { eventsAfter } from "../streams/events-after.ts";
import { type Head, type Heads, readHeads } from "../streams/heads.ts";
import { clientStream } from "../streams/names.ts";
import type { FollowedStream } from "./reply-plan.ts";

interface PollRead {
  request: PollRequest;
  followed: readonly FollowedStream[];
  /** The streams to read. The others have not moved since the poll last read them. */
  moved: readonly string[];
  checkForRestore: boolean;
}

/** A `StreamUpdate` as JSON, shared by every poll that has the same cursor. It is filled in by its read. */
interface SharedUpdate {
  json: string;
}

export interface PollReadResult extends Pick<Reply, "restored" | "outcomes"> {
  /** Includes every stream that had moved. */
  heads: Heads;
  updates: SharedUpdate[];
}

const PARALLEL_READS = 8;

/**
 * Gives the function that reads a poll's events and outcomes. One commit can wake thousands of polls, so
 * those that wake together share their queries and the JSON of each update.
 */
export function createPollReader(runtime: Runtime): (read: PollRead) => Promise<PollReadResult> {
  const { transactions, clock, waiters, sizes } = runtime;
  const { db } = transactions;

  async function readUpdate(
    { wireName, stream, after: cursor }: FollowedStream,
    head: Head,
  ): Promise<string> {
    const after = cursor === null ? head : decodeStreamCursor(cursor);
    const found = after && (await eventsAfter(db, { stream, after, head, limit: sizes.eventsPerReply }));
    if (!found) return JSON.stringify({ stream: wireName, cursor: head.cursor, events: [], reset: true });
    // Events are stored as JSON, and are spliced in without being parsed.
    const reached = encodeStreamCursor(found.reached);
    return `{"stream":${JSON.stringify(wireName)},"cursor":"${reached}","events":[${found.events.join(",")}]}`;
  }

  /** Fills in `restored`, or the `outcomes` that an operator or a restore has changed since the client was told. */
  async function checkReceipts(read: PollRead, result: PollReadResult): Promise<void> {
    const { client, previous, accepts, failed, resolved = [] } = read.request;
    if (read.checkForRestore && previous) {
      const range = { client, from: previous.sequence, to: previous.sequence };
      const [receipts] = (await readReceipts(db, [range])) as [Receipts];
      if (wasRestored({ previous, accepts }, receipts, clock.now())) {
        result.restored = await readRestoreAdvice(db, previous);
        return;
      }
    }
    if (!read.moved.includes(clientStream(client))) return;
    const told = [...failed.map(({ id, sequence }) => ({ id, sequence, status: "failed" })), ...resolved];
    const outcomes = await readOutcomes(db, client, told);
    for (const batch of told) {
      const outcome = outcomes.get(receiptKey(batch));
      if (!outcome || outcome.status === batch.status) continue;
      result.outcomes ??= [];
      result.outcomes.push({ id: batch.id, sequence: batch.sequence, outcome });
    }
  }

  async function readTogether(reads: PollRead[]): Promise<PollReadResult[]> {
    const movedStreams = reads.flatMap(({ moved }) => moved);
    const heads = await readHeads(db, movedStreams);
    waiters.wakeIfMoved(heads);
    // The queries are listed first and run afterwards, which saves a promise for each poll.
    const queries: (() => Promise<void>)[] = [];
    const sharedUpdates = new Map<string, SharedUpdate>();

    function updateFor(followed: FollowedStream, head: Head): SharedUpdate {
      const key = `${followed.after} ${followed.stream}`;
      const listed = sharedUpdates.get(key);
      if (listed) return listed;
      const update = { json: "" };
      sharedUpdates.set(key, update);
      queries.push(async () => {
        update.json = await readUpdate(followed, head);
      });
      return update;
    }

    const results = reads.map((read) => {
      const { request, moved, checkForRestore } = read;
      const result: PollReadResult = { heads, updates: [] };
      if ((checkForRestore && request.previous) || request.failed.length || request.resolved?.length) {
        queries.push(() => checkReceipts(read, result));
      }
      for (const followed of read.followed) {
        if (!moved.includes(followed.stream)) continue;
        const head = heads.get(followed.stream) as Head;
        if (followed.isNew || followed.after !== head.cursor) result.updates.push(updateFor(followed, head));
      }
      return result;
    });
    for (const some of chunks(queries, PARALLEL_READS)) await Promise.all(some.map((query) => query()));
    return results;
  }

  return groupCalls(clock, readTogether);
}
