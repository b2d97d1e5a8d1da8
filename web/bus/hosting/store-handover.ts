import type { Random } from "../../../shared/bus/random.ts";
import { holdFiles, namesFiles } from "../outbox/hold-files.ts";
import { withKnownPast } from "../outbox/known-past.ts";
import { appendBatches } from "../outbox/log.ts";
import { dismissProblem, retryProblem } from "../outbox/problems.ts";
import { switchUser } from "../outbox/switch-user.ts";
import { listErasedAsAccepted, withdrawBatch } from "../outbox/withdraw.ts";
import { markDelivered } from "../replica/mark-delivered.ts";
import { readHashes } from "../replica/read-hashes.ts";
import { dropEntry } from "../storage/cache-entries.ts";
import type { NewBatch } from "../storage/format.ts";
import { eventNumbering, lastStoredHandover } from "../storage/state.ts";
import type { Update, UpdateOptions, Updater } from "../storage/updates.ts";
import { type HandoverCall, SIGNED_OUT } from "./calls.ts";

const REMEMBERED_TABS = 30;

const MUST_LAST: UpdateOptions = { priority: "vital", durable: true, callerAnnounces: true };
const MAY_BE_LOST: UpdateOptions = { priority: "expendable" };

/** Stores what a tab handed over, once however often it comes. The caller announces the write. */
export function storeHandover(updater: Updater, call: HandoverCall, random: Random): Promise<Update> {
  // Losing one of these only means that a listener gets some events again, or that the next page asks again.
  const { kind } = call.handover.action;
  const options = kind === "markDelivered" || kind === "forgetCollection" ? MAY_BE_LOST : MUST_LAST;
  return updater(options, async (update) => {
    await applyHandover(update, call, random);
    return update;
  });
}

/** This saves the sender a transaction of its own. The write does not wait for it, and so is done no later. */
function noteHashes(update: Update, batches: NewBatch[]): void {
  readHashes(
    update.writer,
    batches.flatMap(({ affects }) => affects),
  ).then(
    (hashes) => {
      update.hashes = hashes;
    },
    // The write fails with it, and reports the cause.
    () => {},
  );
}

async function applyHandover(update: Update, { tab, handover }: HandoverCall, random: Random): Promise<void> {
  const { number, user, action } = handover;
  const { writer, state } = update;
  const isRepeat = number <= lastStoredHandover(state, tab);
  if (isRepeat) return;

  // The tab has a user, yet no tab has ever written here: the storage was evicted under it.
  if (user && state.lastHandovers.length === 0) await switchUser(update, user, random);
  const otherTabs = state.lastHandovers.filter(([id]) => id !== tab);
  state.lastHandovers = [...otherTabs.slice(1 - REMEMBERED_TABS), [tab, number]];

  if (action.kind === "setUser") return switchUser(update, action.user, random);
  const { account } = state;
  if (!account || account.user !== user) {
    // Their collections went when they signed out.
    if (action.kind === "forgetCollection") return;
    throw new Error(SIGNED_OUT);
  }

  switch (action.kind) {
    case "send": {
      const goesAtOnce = account.lastSequence === account.settled;
      const batches = action.batches.map((batch) => withKnownPast(state, batch));
      // A batch that names files is handed over alone.
      if (batches[0] && namesFiles(batches[0]))
        batches[0] = await holdFiles(writer, account, batches[0], { isRetry: false });
      appendBatches(update, account, batches);
      if (goesAtOnce) noteHashes(update, batches);
      return;
    }
    case "cancel": {
      const isInLog = await withdrawBatch(update, account, action.id, { kind: "cancel" });
      if (!isInLog && action.shown) await listErasedAsAccepted(update, account, action.shown);
      return;
    }
    case "retry":
      await retryProblem(update, account, action.id, action.newId);
      for (const [index, id] of action.followers.entries())
        await retryProblem(update, account, id, `${action.newId}-${index}`);
      return;
    case "dismiss":
      for (const id of [action.id, ...action.followers]) await dismissProblem(update, account, id);
      return;
    case "forgetCollection":
      return dropEntry(writer, action.name);
    case "markDelivered":
      if (action.numbering && action.numbering !== eventNumbering(state)) return;
      return markDelivered(writer, action.delivered);
  }
}
