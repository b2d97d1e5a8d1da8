import { HISTORY_MS } from "../../../shared/bus/protocol/limits.ts";
import type { Reply } from "../../../shared/bus/protocol/wire.ts";
import type { Account, StoredBatch } from "../storage/format.ts";
import type { Reader, Writer } from "../storage/store.ts";
import type { Change } from "../storage/updates.ts";

const DAY = 86_400_000;

export function putRun(writer: Writer, run: StoredBatch[]): void {
  writer.put("log", (run.at(-1) as StoredBatch).sequence, run);
}

/** The first run that reaches this sequence number. */
export async function runFrom(reader: Reader, sequence: number): Promise<StoredBatch[]> {
  return (await reader.range("log", sequence, undefined, 1))[0] ?? [];
}

export async function batchFrom(reader: Reader, sequence: number): Promise<StoredBatch | undefined> {
  return (await runFrom(reader, sequence)).find((batch) => batch.sequence >= sequence);
}

/** Notes how far the client has come today, and forgets the history that is too old to resend. */
export function ageHistory(writer: Writer, { days, settled }: Account, now: number): void {
  if (now - (days.at(-1)?.[0] ?? -DAY) >= DAY) days.push([now, settled]);
  while (days[0] && now - days[0][0] > HISTORY_MS) writer.trim("log", days.shift()?.[1]);
}

/** After a restore of the server, the history becomes the outbox again. Receipts sort out what is missing. */
export async function requeue(
  { writer, state }: Change,
  account: Account,
  how: Reply["restored"],
): Promise<void> {
  const { settled, undone } = account;
  const first = await batchFrom(writer, 0);
  account.undone = Math.max(how === "undo" ? settled : 0, undone > settled ? undone : 0);
  account.settled = Math.min(settled, (first?.sequence ?? Number.POSITIVE_INFINITY) - 1);
  account.previous = undefined;
  account.days = [];
  account.generation++;
  state.edits++;
}
