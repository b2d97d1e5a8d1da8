import type { Clock } from "../../../shared/bus/clock.ts";
import { chunks } from "../storage/chunks.ts";
import { groupCalls } from "../storage/group-calls.ts";
import { isPostgres } from "../storage/postgres.ts";
import type { BusDb } from "../storage/tables.ts";
import { encodeStreamCursor, type StreamCursor } from "./cursors.ts";
import { accessStream } from "./names.ts";

/** The newest place in a stream. */
export interface Head extends StreamCursor {
  /** Encoded once, since thousands of polls may compare their own cursors with it. */
  readonly cursor: string;
  /** Changes with every append, and also with a refresh, which leaves the position as it is. */
  readonly version: string;
}

/** By the stream's name. */
export type Heads = ReadonlyMap<string, Head>;

export function headAt(position: number, token: string, version: string): Head {
  return { position, token, cursor: encodeStreamCursor({ position, token }), version };
}

/** The head of a stream that was never written. */
export const EMPTY_HEAD: Head = headAt(0, "", "0");

/** Gives a head for every name. */
export async function readHeads(db: BusDb, names: Iterable<string>): Promise<Heads> {
  const heads = new Map<string, Head>();
  for (const name of names) heads.set(name, EMPTY_HEAD);
  for (const some of chunks([...heads.keys()])) {
    const rows = await db.selectFrom("bus_streams").selectAll().where("name", "in", some).execute();
    for (const { name, position, token, version } of rows) {
      heads.set(name, headAt(Number(position), token, version));
    }
  }
  return heads;
}

/** The version of a user's access, in heads that include its stream. */
export function accessIn(heads: Heads, user: string): string {
  return (heads.get(accessStream(user)) as Head).version;
}

/** Gives the function that reads the version of a user's access. On PostgreSQL, many users share a round trip. */
export function createAccessReader(db: BusDb, clock: Clock): (user: string) => Promise<string> {
  async function readAll(users: string[]): Promise<string[]> {
    const heads = await readHeads(db, users.map(accessStream));
    return users.map((user) => accessIn(heads, user));
  }
  return isPostgres(db) ? groupCalls(clock, readAll) : async (user) => (await readAll([user]))[0] as string;
}
