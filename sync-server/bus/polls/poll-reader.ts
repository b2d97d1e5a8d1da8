import type { PollRequest, Reply } from "../../../shared/bus/protocol/wire.ts";
import { readRestoreAdvice, wasRestored } from "../commands/detect-restore.ts";
import { createReceiptReader, readOutcome } from "../commands/receipts.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { chunks } from "../storage/chunks.ts";
import { groupCalls } from "../storage/group-calls.ts";
import { decodeStreamCursor, encodeStreamCursor } from "../streams/cursors.ts";
import { eventsAfter } from "../streams/events-after.ts";
import { type Head, type Heads, readHeads } from "../streams/heads.ts";
import { clientStream } from "../streams/names.ts";

/** A stream that a poll follows. */
export interface Subscription {
  /** As the client names it. */
  name: string;
  stream: string;
  /** `null` starts at the head. */
  cursor: string | null;
  /** The client has no cursor yet, so it is told one even where there are no events. */
  isNew: boolean;
}

export interface Enquiry {
  request: PollRequest;
  subscriptions: readonly Subscription[];
  /** The streams to read. The poll knows where the others stand. */
  moved: readonly string[];
  first: boolean;
}

/** A `StreamUpdate`. */
export interface Update {
  json: string;
}

export interface News extends Pick<Reply, "restored" | "outcomes"> {
  heads: Heads;
  updates: Update[];
}

const AT_ONCE = 8;

/** Gives the function that looks for a poll's news. Polls woken together share one read and one JSON text. */
export function createNewsReader({
  transactions: { db },
  clock,
  waiters,
  sizes,
}: Runtime): (enquiry: Enquiry) => Promise<News> {
  const readReceipts = createReceiptReader(db);

  async function readUpdate({ name, stream, cursor }: Subscription, head: Head): Promise<string> {
    const after = cursor === null ? head : decodeStreamCursor(cursor);
    const found = after && (await eventsAfter(db, { stream, after, head, limit: sizes.eventsPerReply }));
    if (!found) return JSON.stringify({ stream: name, cursor: head.cursor, events: [], reset: true });
    return `{"stream":${JSON.stringify(name)},"cursor":"${encodeStreamCursor(found.reached)}","events":[${found.events.join(",")}]}`;
  }

  async function readReceiptNews({ request, moved, first }: Enquiry, news: News): Promise<void> {
    const { client, previous, failed } = request;
    if (first && previous) {
      const receipts = await readReceipts(db, client, previous.sequence, previous.sequence);
      if (wasRestored(previous, receipts)) {
        news.restored = await readRestoreAdvice(db, previous);
        return;
      }
    }
    for (const batch of moved.includes(clientStream(client)) ? failed : []) {
      const outcome = await readOutcome(db, client, batch);
      if (!outcome || outcome.status === "failed") continue;
      news.outcomes = [...(news.outcomes ?? []), { id: batch.id, sequence: batch.sequence, outcome }];
    }
  }

  return groupCalls(clock, async (enquiries: Enquiry[]) => {
    const heads = await readHeads(
      db,
      enquiries.flatMap(({ moved }) => moved),
    );
    waiters.wakeIfMoved(heads);
    // Listing the reads first spares a promise for each poll, of which thousands may wake at once.
    const reads: (() => Promise<void>)[] = [];
    const shared = new Map<string, Update>();

    function updateFor(subscription: Subscription, head: Head): Update {
      const key = `${subscription.cursor} ${subscription.stream}`;
      const known = shared.get(key);
      if (known) return known;
      const update = { json: "" };
      shared.set(key, update);
      reads.push(async () => {
        update.json = await readUpdate(subscription, head);
      });
      return update;
    }

    const all = enquiries.map((enquiry) => {
      const { request, subscriptions, moved, first } = enquiry;
      const news: News = { heads, updates: [] };
      if ((first && request.previous) || request.failed.length)
        reads.push(() => readReceiptNews(enquiry, news));
      for (const subscription of subscriptions) {
        const { stream, cursor, isNew } = subscription;
        const head = moved.includes(stream) && heads.get(stream);
        if (head && (isNew || head.cursor !== cursor)) news.updates.push(updateFor(subscription, head));
      }
      return news;
    });
    for (const some of chunks(reads, AT_ONCE)) await Promise.all(some.map((read) => read()));
    return all;
  });
}
