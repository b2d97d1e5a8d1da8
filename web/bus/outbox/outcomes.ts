import { type BatchRef, CODES, type Outcome } from "../../../shared/bus/protocol/wire.ts";
import { readEntry } from "../replica/snapshots.ts";
import type { Account, StoredBatch } from "../storage/format.ts";
import type { Change } from "../storage/updates.ts";
import { putRun, runFrom } from "./history.ts";

const UNDONE: Outcome = {
  status: "rejected",
  code: "undone",
  reason: "The server was set back to before this change.",
};

/** Records an outcome other than a plain acceptance, and lists it for the user where it is news. */
function record({ writer, state }: Change, account: Account, batch: StoredBatch, told: Outcome): void {
  const { id, sequence, withdrawn, outcome: before } = batch;
  const code = told.status === "accepted" ? undefined : told.code;
  const obeyed = code === CODES.withdrawn;
  const own = withdrawn === true ? told : (withdrawn ?? (sequence <= account.undone ? UNDONE : told));
  const outcome = obeyed ? own : told;
  const unwanted = told.status === "rejected" && (withdrawn === true || code === CODES.replaced);

  state.edits++;
  account.failed = account.failed.filter((other) => other.id !== id);
  if (told.status === "failed") account.failed.push({ id, sequence });
  if (before?.status === outcome.status) return;
  batch.outcome = outcome;
  if (!obeyed && told.status !== "rejected") batch.withdrawn = undefined;
  if (unwanted) writer.remove("problem", id);
  else writer.put("problem", id, { ...batch, outcome, hidden: undefined });
}

/** Takes batches out of the outbox. `runs` holds them as they are stored now. */
export async function settle(
  change: Change,
  account: Account,
  runs: StoredBatch[][],
  outcomes: Map<string, Outcome>,
  at: number,
): Promise<Map<string, number>> {
  const affected = new Map<string, number>();
  for (const run of runs) {
    const { edits } = change.state;
    for (const batch of run) {
      const { id, sequence } = batch;
      const outcome = outcomes.get(id);
      if (!outcome || sequence <= account.settled) continue;
      account.settled = sequence;
      account.previous = { id, sequence, at };
      if (outcome.status !== "accepted" || batch.withdrawn || batch.outcome)
        record(change, account, batch, outcome);
      else for (const { key } of batch.affects) if (!affected.has(key)) affected.set(key, sequence);
    }
    if (change.state.edits !== edits) putRun(change.writer, run);
  }
  return affected;
}

/** Keeps the predictions of accepted batches on the responses that do not include them yet. */
export async function markBehind(
  { writer }: Change,
  affected: Map<string, number>,
  settled: number,
): Promise<void> {
  await Promise.all(
    [...affected].map(async ([key, sequence]) => {
      const entry = await readEntry(writer, key);
      if (entry && entry.includes < settled && !(Number(entry.behind) <= sequence)) {
        writer.put("entry", key, { ...entry, behind: sequence });
      }
    }),
  );
}

/** An operator has retried or discarded a batch of the error queue. */
export async function revise(
  change: Change,
  account: Account,
  { id, sequence }: BatchRef,
  outcome: Outcome,
): Promise<void> {
  const { writer } = change;
  if (!account.failed.some((batch) => batch.id === id)) return;
  const run = await runFrom(writer, sequence);
  const logged = run.find((batch) => batch.id === id);
  const batch = logged ?? (await writer.get("problem", id));
  if (batch) record(change, account, batch, outcome);
  else account.failed = account.failed.filter((other) => other.id !== id);
  if (logged) putRun(writer, run);
}
