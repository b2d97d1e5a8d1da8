import { createHash } from "node:crypto";
import type { Upload } from "../../../shared/bus/protocol/files.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { appendBytes, deleteBytes, streamBytes } from "../storage/file-bytes.ts";
import { endFiles, type FileRecord, isIncoming, readFileRecord } from "../storage/file-records.ts";
import type { BusDb } from "../storage/tables.ts";
import type { WriteTransaction } from "../transactions/write.ts";

/** Bytes that fail their hash this often were damaged before they left the device. */
const MOST_TRIES = 3;
/** A chunk that has come early waits for a second in all. */
const WAITS_FOR_TURN_MS = [5, 10, 20, 40, 75, 150, 300, 400];

async function hashWith(db: BusDb, { id, received }: FileRecord, lastChunk: Uint8Array): Promise<string> {
  const hash = createHash("sha256");
  for await (const bytes of streamBytes(db, id, received)) hash.update(bytes);
  return hash.update(lastChunk).digest("hex");
}

/** Changes the record if it is still as it was read. Of two requests with the same chunk, one succeeds. */
async function advance(
  { db, now }: WriteTransaction,
  { id, received, tries }: FileRecord,
  next: Partial<FileRecord>,
): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable("bus_files")
    .set({ ...next, heard_at: now })
    .where((row) => row.and({ id, received, tries }))
    .where("state", "in", ["awaited", "lost"])
    .executeTakeFirst();
  return numUpdatedRows > 0;
}

async function storeChunk(
  transaction: WriteTransaction,
  record: FileRecord,
  bytes: Uint8Array,
): Promise<void> {
  const { db, now, effects } = transaction;
  const received = record.received + bytes.length;
  const state = received === record.size ? "whole" : "awaited";
  if (!(await advance(transaction, record, { received, state }))) return;
  await appendBytes(db, record.id, record.received, bytes);
  if (state !== "whole") return;
  const { numUpdatedRows } = await db
    .updateTable("bus_deferred")
    .set({ due_at: now, file: null })
    .where("file", "=", record.id)
    .executeTakeFirst();
  if (numUpdatedRows > 0) effects.push({ kind: "came-due" });
}

async function startAgain(transaction: WriteTransaction, record: FileRecord): Promise<void> {
  const tries = record.tries + 1;
  if (!(await advance(transaction, record, { received: 0, tries }))) return;
  if (tries < MOST_TRIES) await deleteBytes(transaction.db, [record.id]);
  else await endFiles(transaction.db, [record.id], "damaged");
}

/** A client may have several chunks under way, and a later one can overtake an earlier, or reach another node. */
async function waitForTurn(
  { clock, transactions: { db } }: Runtime,
  asFirstRead: FileRecord,
  offset: number,
): Promise<FileRecord | undefined> {
  let record: FileRecord | undefined = asFirstRead;
  for (const ms of WAITS_FOR_TURN_MS) {
    if (!record || !isIncoming(record) || offset <= record.received) break;
    await new Promise<void>((resume) => clock.after(ms, resume));
    record = await readFileRecord(db, record.id);
  }
  return record;
}

/** Stores a chunk, if it is the next one. Gives the file's record as it then is. */
export async function receiveChunk(
  runtime: Runtime,
  asFirstRead: FileRecord,
  { offset, bytes }: Upload,
): Promise<FileRecord | undefined> {
  const { db, write } = runtime.transactions;
  const record = await waitForTurn(runtime, asFirstRead, offset);
  if (!record || !isIncoming(record) || offset !== record.received) return record;
  // The hash is worked out before the transaction, so that a large file holds up no command.
  const isDamaged =
    offset + bytes.length === record.size && (await hashWith(db, record, bytes)) !== record.hash;
  await write((transaction) =>
    isDamaged ? startAgain(transaction, record) : storeChunk(transaction, record, bytes),
  );
  return readFileRecord(db, record.id);
}
