import { text } from "node:stream/consumers";
import { undoAll } from "../../../shared/library/import/history.ts";
import { exportCsv } from "../../../sync-server/library/export/export-csv.ts";
import { addTitles } from "../../../sync-server/library/features/catalogue/add-titles.ts";
import { foundLibrary } from "../../../sync-server/library/host/found-library.ts";
import { sourceInMemory } from "../../../sync-server/library/import/file-source.ts";
import { importList } from "../../../sync-server/library/import/import-list.ts";
import { readList } from "../../../sync-server/library/import/read-list.ts";
import { undoLastPart } from "../../../sync-server/library/import/undo/undo-import.ts";
import { startLibrary } from "../library/test-library.ts";

/** A real library with nothing in it, in this process. It is in memory, unless a database is given. */
export async function emptyLibrary(database = { open: async () => undefined }) {
  const populate = (work) => foundLibrary(work, "real");
  // An import of loans goes by today's date.
  const { db, server } = (await startLibrary(database, { populate, now: Date.now() })).bus;

  /** With `portions`, the import is cut short after that many. */
  async function run(list, file, { dryRun = false, portions = Infinity, ...options } = {}) {
    const read = await readList(sourceInMemory(Buffer.from(file)), { list, ...options });
    const nextPortion = async () => (portions-- > 0 ? read.nextPortion() : undefined);
    const { report, number } = await importList(
      { db, server },
      { ...read, nextPortion },
      { list, fileName: `${list}.csv`, dryRun },
    );
    return Object.defineProperty(report, "number", { value: number });
  }

  return {
    db,
    server,
    import: run,
    load: (file, options) => run("catalogue", file, options),
    hold: (...titles) =>
      server.transact((work) =>
        addTitles(
          work,
          titles.map((title) => ({ author: "", barcodes: [null], ...title })),
        ),
      ),
    /** Each title, oldest first, with its number of copies. */
    async stock() {
      const copies = await db.selectFrom("copies").selectAll().execute();
      const titles = await db.selectFrom("books").selectAll().orderBy("number").execute();
      return titles.map(({ id, title }) => [title, copies.filter(({ book_id }) => book_id === id).length]);
    },
    undo: ({ number }) => undoAll(() => server.transact((work) => undoLastPart(work, number))),
    export: (kind) => text(exportCsv(db, kind)),
    members: () => db.selectFrom("members").selectAll().orderBy("card").orderBy("name").execute(),
    /** Each as "barcode card due". */
    async openLoans() {
      const loans = db.selectFrom("loans").innerJoin("members", "members.id", "member_id").selectAll();
      const open = await loans.where("returned_at", "is", null).orderBy("barcode").execute();
      return open.map(({ barcode, card, due_on }) => `${barcode} ${card} ${due_on}`);
    },
    checkIn: (barcode) =>
      server.transact(({ session }) =>
        session.desk.checkIn(barcode, undefined, { at: Date.now(), client: "desk" }),
      ),
  };
}

export const reasons = (notes) => notes.map(({ line, reason }) => `${line}: ${reason}`);
