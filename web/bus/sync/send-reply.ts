// Stores the reply to a send: its outcomes and its responses, in one transaction where there is room.
import type { Outcome, Reply, Snapshot, WireBatch, WireQuery } from "../../../shared/bus/protocol/wire.ts";
import { stateOf } from "../outbox/batch-record.ts";
import { ACCEPTED, isSettled, transition } from "../outbox/batch-state.ts";
import { type Outcomes, settleBatches } from "../outbox/outcomes.ts";
import { followResolved } from "../outbox/revised-outcomes.ts";
import { markUnreflected } from "../replica/freshness.ts";
import { storeSnapshot } from "../replica/snapshots.ts";
import type { StoredBatch } from "../storage/format.ts";
import { dropAcceptedBatches, storeReplyThatFits } from "../storage/reply-that-fits.ts";
import { isQuotaError } from "../storage/store.ts";
import type { SyncContext } from "./context.ts";
import { type OutboxHead, readHeadRuns } from "./outbox-head.ts";
import { storeReply } from "./store-reply.ts";

export interface AnsweredSend {
  /** What the request was made from. */
  head: OutboxHead;
  batches: WireBatch[];
  queries: WireQuery[];
  reply: Reply;
}

/** Resolves with the sequence number up to which the server has answered. */
export async function storeSendReply(context: SyncContext, sent: AnsweredSend): Promise<number> {
  const { store, clock, sizes, log } = context;
  const { head, batches, queries, reply } = sent;
  const outcomes = leadingOutcomes(sent);
  const answeredUpTo = batches[outcomes.size - 1]?.sequence ?? head.account.settled;

  function storeOutcomesWith(snapshot: Snapshot | undefined, toStore = outcomes): Promise<void> {
    // The outbox is stuck until this is stored. Responses can be fetched again, so they are expendable.
    const priority = snapshot ? "expendable" : "vital";
    return storeReply(context, { reply, sentAs: head.account, priority }, async (update, account) => {
      // An answer applies to the batch as it is now. The user may have cancelled it since it was sent.
      const isHeadCurrent = update.state.outboxVersion === head.state.outboxVersion;
      const runs = isHeadCurrent ? head.runs : await readHeadRuns(update.writer, account.settled, sizes);
      const accepted = settleBatches(update, account, runs, toStore, reply.now);
      for (const { id, sequence, outcome, byOperator } of reply.outcomes ?? []) {
        if (byOperator) followResolved(account, { id, sequence, status: outcome.status, at: reply.now });
      }

      const asked = {
        revision: head.state.revision,
        settled: answeredUpTo,
        watched: queries,
        answeredAt: clock.now(),
      };
      const result = snapshot && (await storeSnapshot(update, account, snapshot, asked));
      if (result === "unusable") log("A send's responses cannot be used. The poll will fetch them again.");
      await markUnreflected(update.writer, accepted, account.settled);
    });
  }

  if (reply.restored) {
    // It has no outcomes, and the last resort below would delete the history.
    await storeOutcomesWith(undefined);
    return answeredUpTo;
  }
  await storeReplyThatFits(
    {
      whole: () => storeOutcomesWith(reply.snapshot),
      outcomesAlone: () => storeOutcomesWith(undefined),
      dropAccepted: () => dropAcceptedBatches(store, head.state, lastDroppableSequence(head, outcomes)),
      outcomesWithoutResults: () => storeOutcomesWith(undefined, withoutResults(outcomes)),
    },
    log,
  ).catch((error: unknown) => {
    const firstNotAccepted = batches.find(({ id }) => outcomes.get(id)?.status !== "accepted");
    const upTo = firstNotAccepted ? firstNotAccepted.sequence - 1 : answeredUpTo;
    if (isQuotaError(error)) context.onStoreFull({ client: head.account.client, upTo });
    throw error;
  });
  return answeredUpTo;
}

/** Only outcomes that name the batches sent, in their order, count. */
function leadingOutcomes({ batches, reply }: AnsweredSend): Outcomes {
  const outcomes = new Map<string, Outcome>();
  for (const { id, outcome } of reply.outcomes ?? []) {
    if (id === batches[outcomes.size]?.id) outcomes.set(id, outcome);
  }
  return outcomes;
}

function withoutResults(outcomes: Outcomes): Outcomes {
  return new Map([...outcomes].map(([id, one]) => [id, one.status === "accepted" ? ACCEPTED.outcome : one]));
}

/**
 * How far the log can be deleted before these outcomes are stored. Only batches that are settled already or
 * plainly accepted can go, since the user must hear of the others. The last such run stays: if the outcomes
 * still do not fit, it is sent again, and settling it moves `settled` past the deleted ones too.
 */
function lastDroppableSequence({ account, runs }: OutboxHead, outcomes: Outcomes): number {
  function needsNoReport(batch: StoredBatch): boolean {
    const state = stateOf(batch, account);
    if (isSettled(state)) return true;
    const outcome = outcomes.get(batch.id);
    return !!outcome && transition(state, { kind: "answer", outcome }).state.kind === "accepted";
  }

  let droppable = 0;
  for (const run of runs) {
    if (!run[0] || !run.every(needsNoReport)) break;
    droppable = run[0].sequence - 1;
  }
  return droppable;
}
