import type { Collection } from "../../../shared/bus/messages/declarations.ts";
import { parse } from "../../../shared/bus/messages/schema.ts";
import type { WireResponse } from "../../../shared/bus/protocol/wire.ts";
import { collectionCursor, type Question } from "../queries/questions.ts";
import type { BusDb } from "../storage/tables.ts";
import { eventsAfter } from "../streams/events-after.ts";
import type { Head, Heads } from "../streams/heads.ts";

/** Reads the next rows that changed after the client's cursor. */
export async function readPage(
  db: BusDb,
  collection: Collection,
  { asked, streams }: Question,
  heads: Heads,
  rowsPerPage: number,
  supply: (keys: string[]) => Promise<unknown>,
): Promise<WireResponse> {
  const [user, stream] = streams as [string, string];
  const head = heads.get(stream) as Head;
  const [, anchor = "", sent] = /^\??([^,]+),(\d{1,15}),/.exec(asked.cursor ?? "") ?? [];
  const continues = sent !== undefined && (await eventsAfter(db, stream, anchor, head, 1)) !== undefined;

  const after = (position: number) =>
    db.selectFrom("bus_rows").where("stream", "=", stream).where("position", ">", position);
  const changed = await after(continues ? Number(sent) : 0)
    .select(["row_key", "position"])
    .orderBy("position")
    .limit(rowsPerPage)
    .execute();

  const keys = changed.map(({ row_key }) => row_key);
  const supplied = new Map<string, unknown>();
  for (const row of keys.length ? ((await supply(keys)) as unknown[]) : []) {
    const checked = parse(collection.name, collection.row, row);
    supplied.set(collection.keyOf(checked), checked);
  }

  const last = Number(changed.at(-1)?.position);
  const counted =
    changed.length === rowsPerPage
      ? await after(last)
          .select((row) => row.fn.countAll().as("count"))
          .executeTakeFirst()
      : undefined;
  const remaining = Number(counted?.count ?? 0);
  return {
    key: asked.key,
    cursor: collectionCursor(head, remaining ? last : head.position, (heads.get(user) as Head).version),
    page: { rows: keys.map((key) => [key, supplied.get(key) ?? null]), first: !continues, remaining },
  };
}
