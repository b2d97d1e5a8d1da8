import type { Reply, Watched } from "../../../shared/bus/protocol/wire.ts";
import { reviseOutcome } from "../outbox/revised-outcomes.ts";
import { changeAccess, createRevokedDropper, predatesAccess, reviewUnchecked } from "../replica/access.ts";
import { listCollections } from "../replica/collection-list.ts";
import { showWholeChanges } from "../replica/collection-pages.ts";
import { storeEvents } from "../replica/events.ts";
import { confirmUnchanged } from "../replica/freshness.ts";
import { type Missed, storeSnapshot } from "../replica/snapshots.ts";
import type { Account } from "../storage/state.ts";
import type { Update } from "../storage/updates.ts";
import { readUpkeep } from "../storage/upkeep.ts";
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

/** Sees to what the device keeps beyond the screen: its collections, and what is to be checked again. */
async function updateOffScreenData(
  update: Update,
  account: Account,
  plan: PollPlan,
  { access }: Reply,
  isSetAside: (key: string) => boolean,
): Promise<void> {
  const upkeep = await readUpkeep(update.writer);
  const before = JSON.stringify(upkeep);
  const isNamed = (key: string): boolean => plan.watched.some((watched) => watched.key === key);
  if (access !== undefined && access !== account.access)
    upkeep.unchecked = await changeAccess(update, account, access, plan.cursors);
  const wasAsked = (key: string): boolean => isNamed(key) && !predatesAccess(account, plan.revision);
  upkeep.unchecked = await reviewUnchecked(update, account, upkeep.unchecked, { wasAsked, isSetAside });
  await showWholeChanges(
    update,
    await listCollections(update, upkeep),
    (key) => plan.isBeside || isNamed(key),
  );
  if (JSON.stringify(upkeep) !== before) update.writer.put("upkeep", 0, upkeep);
}

/**
 * Stores a poll's reply in one transaction. Where it does not fit, none of it is stored and this rejects.
 * No cursor has moved then, so the next poll gets the same again.
 */
export async function storePollReply(
  context: SyncContext,
  plan: PollPlan,
  reply: Reply,
  isSetAside: (key: string) => boolean,
): Promise<Missed[]> {
  const { account: sentAs, revision, watched, cursors } = plan;
  const { snapshot, streams = [], outcomes = [] } = reply;

  const result = await storeReply(
    context,
    { reply, sentAs, priority: "expendable", dropRevoked: createRevokedDropper(reply, plan.entries) },
    async (update, account) => {
      const answeredAt = context.clock.now();
      update.state.maxFileBytes = reply.maxFileBytes;
      if (!predatesAccess(account, revision)) {
        await confirmUnchanged(update.writer, dueForConfirming(plan, reply, answeredAt), answeredAt);
        if (streams.length > 0) await storeEvents(update, cursors, streams);
      }
      for (const revised of outcomes)
        await reviseOutcome(update, account, revised, { sentAs, serverNow: reply.now });
      const asked = { revision, settled: sentAs.settled, watched, answeredAt };
      const missed = snapshot && (await storeSnapshot(update, account, snapshot, asked));
      await updateOffScreenData(update, account, plan, reply, isSetAside);
      return missed;
    },
  );
  if (result === "unusable")
    throw new NoProgressError("Responses cannot be used until more changes are sent.");
  return result ?? [];
}
