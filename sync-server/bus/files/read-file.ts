import type { FileInfo } from "../../../shared/bus/protocol/files.ts";
import { streamBytes } from "../storage/file-bytes.ts";
import { readFileRecord } from "../storage/file-records.ts";
import type { BusDb } from "../storage/tables.ts";

/** A file that has arrived whole. */
export interface StoredFile extends FileInfo {
  /** It is read from the database as it is consumed, and fails if the file is dropped meanwhile. */
  body: ReadableStream<Uint8Array>;
}

export async function readFile(db: BusDb, id: string): Promise<StoredFile | undefined> {
  const record = await readFileRecord(db, id);
  if (record?.state !== "whole") return undefined;
  const { size, type, hash } = record;
  const pieces = streamBytes(db, id, size);
  let left = size;
  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    const { done, value } = await pieces.next();
    if (done && left > 0) throw new Error(`The file ${id} was dropped while it was being read.`);
    if (done) return controller.close();
    left -= value.length;
    controller.enqueue(value);
  }
  return { id, size, type, hash, body: new ReadableStream({ pull }, { highWaterMark: 0 }) };
}
