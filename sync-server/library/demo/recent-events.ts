import { addDays, dayAt } from "../../../shared/library/calendar.ts";
import { DAY_MS, HOUR_MS } from "../../../shared/library/durations.ts";
import type { Work } from "../features/app.ts";
import { DEMO_TITLES, firstCopyOf } from "./demo-titles.ts";

/** Second copies, so that each of these titles can still be borrowed. */
const OUT_OF_CIRCULATION = [
  { barcode: "C013", state: "lost", note: "Left on a bus." },
  { barcode: "C025", state: "damaged", note: "Tea on the last chapter." },
  { barcode: "C061", state: "repair", note: "At the binder's." },
  { barcode: "C079", state: "withdrawn", note: "Replaced by a larger print." },
] as const;

/** It is closed, so a visitor can read its list or start another. It lists missing, misplaced and found copies. */
async function takeStock({ db, now, session: { stocktakes } }: Work): Promise<void> {
  const startedAt = now - 2 * HOUR_MS;
  const plays = DEMO_TITLES.filter(({ shelf }) => shelf === "Plays").flatMap(({ barcodes }) => barcodes);
  const scanned = [
    ...plays.filter((barcode) => barcode !== firstCopyOf("hamlet")),
    firstCopyOf("gitanjali"),
    "C013",
  ];
  await db
    .updateTable("copies")
    .set({ added_at: now - 365 * DAY_MS })
    .execute();
  await stocktakes.start(startedAt);
  for (const [index, barcode] of scanned.entries()) {
    await stocktakes.record(
      { id: `demo-${barcode}`, barcode, shelf: "Plays" },
      startedAt + 5000 * (index + 1),
    );
  }
  await stocktakes.close(startedAt, now - HOUR_MS);
}

async function holdAtTheDesk({ db, session }: Work, memberId: string, bookId: string): Promise<void> {
  const { books, holds, members, settings } = session;
  (await members.get(memberId)).addToQueue(await books.get(bookId), await settings.get());
  await members.save();
  await holds.review({ bookIds: [bookId], memberIds: [] });
  const hold = await db
    .selectFrom("holds")
    .select("id")
    .where("book_id", "=", bookId)
    .executeTakeFirstOrThrow();
  await holds.pick(hold.id);
}

/** Gives each screen something to show: copies out of circulation, a stocktake, a hold that is ready and a closure. */
export async function addRecentEvents(work: Work, librarianId: string): Promise<void> {
  const { copies, settings } = work.session;
  for (const change of OUT_OF_CIRCULATION) await copies.setState(change, work.now - 3 * HOUR_MS, "demo");
  await takeStock(work);
  await holdAtTheDesk(work, librarianId, "the-woman-in-white");
  const today = dayAt(work.now, (await settings.get()).timeZone);
  const holiday = {
    id: "demo-holiday",
    name: "Holiday week",
    from: addDays(today, 70),
    to: addDays(today, 76),
  };
  await settings.change({ closures: [holiday] });
}
