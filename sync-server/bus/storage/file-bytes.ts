// Where the bytes of files are kept. Nothing else knows that this is the database.
import { sql } from "kysely";
import { joinBytes } from "../../../shared/bus/protocol/frame.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import { chunks } from "./chunks.ts";
import type { BusDb } from "./tables.ts";

export async function appendBytes(db: BusDb, file: string, start: number, bytes: Uint8Array): Promise<void> {
  if (bytes.length === 0) return;
  // Both drivers take a Buffer. This one shares the memory.
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  await db.insertInto("bus_file_chunks").values({ file, start, bytes: buffer }).execute();
}

/** Gives fewer than `length` where the stored bytes end. */
export async function readBytes(
  db: BusDb,
  file: string,
  offset: number,
  length: number,
): Promise<Uint8Array> {
  const rows = await db
    .selectFrom("bus_file_chunks")
    .select(["start", "bytes"])
    .where("file", "=", file)
    // No chunk is larger than a request, which bounds the search.
    .where("start", ">", offset - LIMITS.requestBytes)
    .where("start", "<", offset + length)
    .where(sql`start + length(bytes)`, ">", offset)
    .orderBy("start")
    .execute();
  const skipped = offset - Number(rows[0]?.start ?? offset);
  if (skipped < 0) return new Uint8Array();
  return joinBytes(rows.map(({ bytes }) => bytes)).subarray(skipped, skipped + length);
}

/** Reads the first `size` bytes, one piece at a time. It ends early where the file is deleted meanwhile. */
export async function* streamBytes(db: BusDb, file: string, size: number): AsyncGenerator<Uint8Array> {
  for (let offset = 0; offset < size; ) {
    const bytes = await readBytes(db, file, offset, Math.min(LIMITS.requestBytes, size - offset));
    if (bytes.length === 0) return;
    offset += bytes.length;
    yield bytes;
  }
}

export async function deleteBytes(db: BusDb, files: string[]): Promise<void> {
  for (const some of chunks(files))
    await db.deleteFrom("bus_file_chunks").where("file", "in", some).execute();
}
