import { type Selectable, sql } from "kysely";
import { isFileId } from "../../../shared/bus/protocol/files.ts";
import { chunks } from "./chunks.ts";
import { deleteBytes } from "./file-bytes.ts";
import type { BusDb, BusTables } from "./tables.ts";

type FileRow = Selectable<BusTables["bus_files"]>;

export type FileRecord = Omit<FileRow, "size" | "received" | "heard_at"> & {
  size: number;
  received: number;
  heard_at: number;
};

/** When a deferred message is due while it waits for a file. */
export const END_OF_TIME = Number.MAX_SAFE_INTEGER;

/** The least that a file counts against a quota, so that the quota bounds their number too. */
const LEAST_COST = 1000;

/** Counts a file of this size against a user's quota, or takes it off. Gives what the user's files then come to. */
export async function countUsage(db: BusDb, user: string, size: number, sign: 1 | -1): Promise<number> {
  const { bytes } = await db
    .insertInto("bus_file_usage")
    .values({ user_id: user, bytes: sign * Math.max(size, LEAST_COST) })
    .onConflict((conflict) =>
      conflict.column("user_id").doUpdateSet({ bytes: sql`bus_file_usage.bytes + excluded.bytes` }),
    )
    .returning("bytes")
    .executeTakeFirstOrThrow();
  return Number(bytes);
}

function toRecord(row: FileRow): FileRecord {
  return { ...row, size: Number(row.size), received: Number(row.received), heard_at: Number(row.heard_at) };
}

/** Whether the server would take more of its bytes. */
export function isIncoming({ state }: FileRecord): boolean {
  return state === "awaited" || state === "lost";
}

/** By id. A text that is no file's id is left out like any other unknown one. */
export async function readFileRecords(db: BusDb, ids: string[]): Promise<Map<string, FileRecord>> {
  const records = new Map<string, FileRecord>();
  for (const some of chunks(ids.filter(isFileId))) {
    const rows = await db.selectFrom("bus_files").selectAll().where("id", "in", some).execute();
    for (const row of rows) records.set(row.id, toRecord(row));
  }
  return records;
}

export async function readFileRecord(db: BusDb, id: string): Promise<FileRecord | undefined> {
  return (await readFileRecords(db, [id])).get(id);
}

export async function readAwaitedFiles(db: BusDb, client: string, limit: number): Promise<FileRecord[]> {
  const rows = await db
    .selectFrom("bus_files")
    .selectAll()
    .where("client", "=", client)
    // A literal, so that the database can use the partial index.
    .where(sql<boolean>`state = 'awaited'`)
    // The newest first, so that files which nobody will send do not crowd out the rest.
    .orderBy("heard_at", "desc")
    .orderBy("id")
    .limit(limit)
    .execute();
  return rows.map(toRecord);
}

/** Deletes the bytes, and what waits for them. The records stay, to tell the sender that no more is wanted. */
export async function endFiles(db: BusDb, ids: string[], state: "dropped" | "damaged"): Promise<void> {
  for (const some of chunks(ids)) {
    const ended = await db
      .updateTable("bus_files")
      .set({ state, received: 0 })
      .where("id", "in", some)
      .where("state", "not in", ["dropped", "damaged"])
      .returning(["user_id", "size"])
      .execute();
    for (const { user_id, size } of ended)
      if (user_id !== null) await countUsage(db, user_id, Number(size), -1);
    await db.deleteFrom("bus_deferred").where("file", "in", some).execute();
  }
  await deleteBytes(db, ids);
}
