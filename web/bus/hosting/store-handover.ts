import type { Random } from "../../../shared/bus/random.ts";
import { appendBatches } from "../outbox/log.ts";
import { dismissProblem, retryProblem } from "../outbox/problems.ts";
import { switchUser } from "../outbox/switch-user.ts";
import { withdrawBatch } from "../outbox/withdraw.ts";
import { markDelivered } from "../replica/events.ts";
import { dropEntry } from "../storage/cache-entries.ts";
import { lastStoredHandover } from "../storage/state.ts";
import type { Update } from "../storage/updates.ts";
import { type Handover, SIGNED_OUT } from "./calls.ts";

const REMEMBERED_TABS = 30;

/** Stores what a tab handed over, once however often it comes. */
export async function storeHandover(
  update: Update,
  tab: string,
  { number, user, action }: Handover,
  random: Random,
): Promise<void> {
  const { writer, state } = update;
  const isRepeat = number <= lastStoredHandover(state, tab);
  if (isRepeat) return;

  // The tab has a user, yet no tab has ever written here: the storage was evicted under it.
  if (user && state.lastHandovers.length === 0) await switchUser(update, user, random);
  const otherTabs = state.lastHandovers.filter(([id]) => id !== tab);
  state.lastHandovers = [...otherTabs.slice(1 - REMEMBERED_TABS), [tab, number]];

  if (action.kind === "setUser") return switchUser(update, action.user, random);
  const { account } = state;
  if (!account || account.user !== user) throw new Error(SIGNED_OUT);

  switch (action.kind) {
    case "send":
      return appendBatches(update, account, action.batches);
    case "cancel":
      return withdrawBatch(update, account, action.id, { kind: "cancel" });
    case "retry":
      return retryProblem(update, account, action.id, action.newId);
    case "dismiss":
      await dismissProblem(update, account, action.id);
      return;
    case "forgetCollection":
      return dropEntry(writer, action.name);
    case "markDelivered":
      return markDelivered(writer, action.delivered);
  }
}
