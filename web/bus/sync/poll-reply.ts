import type { Reply, Watched } from "../../../shared/bus/protocol/wire.ts";
import { reviseOutcome } from "../outbox/revised-outcomes.ts";
import { storeEvents } from "../replica/events.ts";
import { confirmUnchanged } from "../replica/freshness.ts";
import { storeSnapshot } from "../replica/snapshots.ts";
import type { SyncContext } from "./context.ts";
import { NoProgressError } from "./errors.ts";
import type { PollPlan } from "./poll-plan.ts";
import { storeReply } from "./store-reply.ts";

/** Confirming a response is a write, so a busy poll does not do it each time. */
const CONFIRM_EVERY_MS = 5000;

function dueForConfirming({ watched, entries }: PollPlan, { snapshot }: Reply, now: number): Watched[] {
  return watched.filter(({ key }) => {
    const asOf = entries.get(key)?.asOf;
    const isDue = asOf !== undefined && Math.abs(now - asOf) > CONFIRM_EVERY_MS;
    return isDue && !snapshot?.responses.some((response) => response.key === key);
  });
}

/**
 * Stores a poll's reply in one transaction. Where it does not fit, none of it is stored and this rejects.
 * No cursor has moved then, so the next poll gets the same again.
 */
export async function storePollReply(context: SyncContext, plan: PollPlan, reply: Reply): Promise<void> {
  const { account: sentAs, revision, watched, cursors } = plan;
  const { snapshot, streams = [], outcomes = [] } = reply;

  const result = await storeReply(
    context,
    { reply, sentAs, priority: "expendable" },
    async (update, account) => {
      const answeredAt = context.clock.now();
      await confirmUnchanged(update.writer, dueForConfirming(plan, reply, answeredAt), answeredAt);
      if (streams.length > 0) await storeEvents(update, cursors, streams);
      for (const revised of outcomes)
        await reviseOutcome(update, account, revised, { sentAs, serverNow: reply.now });
      const asked = { revision, settled: sentAs.settled, watched, answeredAt };
      return snapshot && storeSnapshot(update, account, snapshot, asked);
    },
  );
  if (result === "unusable")
    throw new NoProgressError("Responses cannot be used until more changes are sent.");
}
