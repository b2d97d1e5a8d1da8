// Settled batches are kept for a while, so that they can be sent again to a server that was restored from a backup.
import { HISTORY_MS } from "../../../shared/bus/protocol/limits.ts";
import type { Reply } from "../../../shared/bus/protocol/wire.ts";
import type { Account } from "../storage/state.ts";
import type { Writer } from "../storage/store.ts";
import type { Update } from "../storage/updates.ts";
import { UNDONE } from "./batch-state.ts";
import { readBatchFrom } from "./log.ts";
import { followResolved } from "./revised-outcomes.ts";

const DAY_MS = 86_400_000;

/** Notes how far the client has come today, and forgets the history that is too old to resend. */
export function ageHistory(writer: Writer, account: Account, serverNow: number): void {
  const { settledByDay, settled } = account;
  account.resolved &&= account.resolved.filter(({ at }) => serverNow - at <= HISTORY_MS);
  const [lastNotedAt] = settledByDay.at(-1) ?? [];
  if (lastNotedAt === undefined || serverNow - lastNotedAt >= DAY_MS) settledByDay.push([serverNow, settled]);

  for (const [at, settledThen] of [...settledByDay]) {
    if (serverNow - at <= HISTORY_MS) break;
    writer.trim("log", settledThen);
    settledByDay.shift();
  }
}

/** Makes the history the outbox again. The server's receipts then sort out which batches it lacks. */
export async function requeueHistory(
  { writer, state }: Update,
  account: Account,
  restored: NonNullable<Reply["restored"]>,
): Promise<void> {
  const { settled, undoneUpTo } = account;
  const earlierUndoIsUnfinished = undoneUpTo > settled;
  if (!earlierUndoIsUnfinished) account.undoneUpTo = restored === "undo" ? settled : 0;

  const oldest = await readBatchFrom(writer, 0);
  if (oldest) account.settled = Math.min(settled, oldest.sequence - 1);
  // A clone that missed an earlier undo may now heal it, and the history no longer has those batches to ask with.
  for (const { id, sequence, outcome } of await writer.range("problem")) {
    if (sequence <= account.settled && outcome.status === "rejected" && outcome.code === UNDONE.code)
      followResolved(account, { id, sequence, status: "rejected", at: state.lastServerTime ?? 0 });
  }
  account.previous = undefined;
  account.settledByDay = [];
  account.restoreCount++;
  state.outboxVersion++;
}
