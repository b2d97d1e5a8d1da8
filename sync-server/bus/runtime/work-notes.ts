// The crash guard's notes. They need only outlive the process, so no write of them waits for the disk.
import { type Selectable, sql } from "kysely";
import { chunks } from "../storage/chunks.ts";
import { groupCalls } from "../storage/group-calls.ts";
import type { BusDb, BusTables } from "../storage/tables.ts";
import type { Runtime } from "./runtime.ts";

interface Beginning {
  works: string[];
  /** No other suspect is running. */
  alone: boolean;
}

/** A write that fails is reported and does not reject: the work goes on without its note. */
export interface WorkNotes {
  readAll(): Promise<Selectable<BusTables["bus_running"]>[]>;
  /** Counts one more try of each. */
  add(beginning: Beginning): Promise<void>;
  erase(works: string[]): Promise<void>;
}

/** Each once, and in one order, so that two nodes cannot deadlock. */
const inOrder = (works: string[]): string[] => [...new Set(works)].sort();

async function insertNotes(db: BusDb, beginnings: Beginning[], began_at: number): Promise<void> {
  const alone = new Set(beginnings.flatMap(({ works, alone }) => (alone ? works : [])));
  for (const some of chunks(inOrder(beginnings.flatMap(({ works }) => works)))) {
    await db
      .insertInto("bus_running")
      .values(some.map((work) => ({ work, tries: 1, alone: Number(alone.has(work)), began_at })))
      .onConflict((conflict) =>
        conflict
          .column("work")
          .doUpdateSet({ tries: sql`bus_running.tries + 1`, alone: sql`excluded.alone`, began_at }),
      )
      .execute();
  }
}

async function deleteNotes(db: BusDb, lists: string[][]): Promise<void> {
  for (const some of chunks(inOrder(lists.flat()))) {
    await db.deleteFrom("bus_running").where("work", "in", some).execute();
  }
}

export function createWorkNotes({
  transactions: { db, dialect },
  clock,
  hooks,
}: Pick<Runtime, "transactions" | "clock" | "hooks">): WorkNotes {
  async function write(statements: (db: BusDb) => Promise<unknown>): Promise<void> {
    await dialect
      .writeUnsynced(db, statements)
      .catch((error) => hooks.onError(error, { during: "crash guard" }));
  }

  // Every client calls at once after a restart, so their notes share a write.
  const grouped = <Item>(
    statements: (db: BusDb, items: Item[]) => Promise<void>,
  ): ((item: Item) => Promise<void>) =>
    groupCalls<Item, void>(clock, async (items) => {
      await write((connection) => statements(connection, items));
      return items.map(() => undefined);
    });

  return {
    readAll: () => db.selectFrom("bus_running").selectAll().execute(),
    add: grouped((connection, beginnings) => insertNotes(connection, beginnings, Math.floor(clock.now()))),
    erase: grouped(deleteNotes),
  };
}
