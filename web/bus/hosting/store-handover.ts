import type { Random } from "../../../shared/bus/random.ts";
import { putRun } from "../outbox/history.ts";
import { switchUser } from "../outbox/switch-user.ts";
import { markDelivered } from "../replica/events.ts";
import { dropEntry } from "../replica/snapshots.ts";
import type { Account, NewBatch, Problem } from "../storage/format.ts";
import type { Writer } from "../storage/store.ts";
import type { Change } from "../storage/updates.ts";
import { type Handover, SIGNED_OUT } from "./calls.ts";

const REMEMBERED_TABS = 30;

function append({ writer, sizes, runs }: Change, account: Account, batches: NewBatch[]): void {
  for (let start = 0; start < batches.length; start += sizes.batchesPerRecord) {
    const run = batches
      .slice(start, start + sizes.batchesPerRecord)
      .map((batch) => ({ ...batch, sequence: ++account.last }));
    putRun(writer, run);
    runs.push(run);
  }
}

function dismiss(writer: Writer, account: Account, problem: Problem): void {
  const { id } = problem;
  if (account.failed.some((batch) => batch.id === id))
    writer.put("problem", id, { ...problem, hidden: true });
  else writer.remove("problem", id);
}

/** Stores what a tab handed over, once. */
export async function storeHandover(
  change: Change,
  tab: string,
  handover: Handover,
  random: Random,
): Promise<void> {
  const { writer, state } = change;
  const { number, user, batches, setUser, cancel, retry, forget, delivered } = handover;
  if (state.tabs.some(([id, stored]) => id === tab && stored >= number)) return;
  // No tab has ever written here, so the storage was evicted under this one.
  if (user && state.tabs.length === 0) await switchUser(change, user, random);
  state.tabs = [...state.tabs.filter(([id]) => id !== tab).slice(1 - REMEMBERED_TABS), [tab, number]];
  if (setUser !== undefined) return switchUser(change, setUser, random);

  const { account } = state;
  if (!account || account.user !== user) throw new Error(SIGNED_OUT);
  if (batches) return append(change, account, batches);
  if (delivered) return markDelivered(writer, delivered);
  if (forget) return dropEntry(writer, forget);

  state.edits++;
  if (cancel) {
    for (const run of await writer.range("log", account.settled + 1)) {
      const batch = run.find(({ id, sequence }) => id === cancel && sequence > account.settled);
      if (!batch) continue;
      batch.withdrawn = true;
      putRun(writer, run);
    }
    return;
  }

  const problem = await writer.get("problem", retry?.[0] ?? handover.dismiss ?? "");
  if (!problem || problem.hidden) return;
  dismiss(writer, account, problem);
  const { id, sequence, commands, affects, sentAt, meta, outcome } = problem;
  if (!retry || outcome.status === "accepted") return;
  // A retry that never ran has not taken its original's place, so the next one stands in for that.
  const neverRan = problem.withdrawn || outcome.code === "undone";
  const replaces = (neverRan && problem.replaces) || { id, sequence };
  append(change, account, [{ id: retry[1], commands, affects, sentAt, meta, replaces }]);
}
