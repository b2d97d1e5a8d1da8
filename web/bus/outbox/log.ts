// The log holds a client's batches in order: the history up to the account's `settled`, and then the outbox.
import type { NewBatch, Run, StoredBatch } from "../storage/format.ts";
import type { Account } from "../storage/state.ts";
import type { Reader, Writer } from "../storage/store.ts";
import type { Update } from "../storage/updates.ts";

export function writeRun(writer: Writer, run: Run): void {
  writer.put("log", (run.at(-1) as StoredBatch).sequence, run);
}

/** Writes a run with one of its batches changed. */
export function rewriteBatch(writer: Writer, run: Run, changed: StoredBatch): void {
  writeRun(
    writer,
    run.map((batch) => (batch.id === changed.id ? changed : batch)),
  );
}

/** The first run that reaches this sequence number, or an empty one. */
export async function readRunFrom(reader: Reader, sequence: number): Promise<Run> {
  const [run = []] = await reader.range("log", sequence, undefined, 1);
  return run;
}

/** The first batch with this sequence number or a higher one. */
export async function readBatchFrom(reader: Reader, sequence: number): Promise<StoredBatch | undefined> {
  return (await readRunFrom(reader, sequence)).find((batch) => batch.sequence >= sequence);
}

/** All batches with this sequence number or a higher one. */
export async function readBatchesFrom(reader: Reader, sequence: number): Promise<StoredBatch[]> {
  return (await reader.range("log", sequence)).flat().filter((batch) => batch.sequence >= sequence);
}

/** The run that holds a batch. The history, which may be long, is read only if the outbox lacks it. */
export async function findRunOf(reader: Reader, { settled }: Account, id: string): Promise<Run | undefined> {
  const holdsIt = (run: Run): boolean => run.some((batch) => batch.id === id);
  const inOutbox = (await reader.range("log", settled + 1)).find(holdsIt);
  return inOutbox ?? (await reader.range("log", 0, settled)).find(holdsIt);
}

/** Gives the batches their sequence numbers, and puts them at the end of the outbox. */
export function appendBatches(
  { writer, sizes, addedRuns }: Update,
  account: Account,
  batches: NewBatch[],
): void {
  for (let start = 0; start < batches.length; start += sizes.batchesPerRecord) {
    const run = batches
      .slice(start, start + sizes.batchesPerRecord)
      .map((batch) => ({ ...batch, sequence: ++account.lastSequence }));
    writeRun(writer, run);
    addedRuns.push(run);
  }
}
