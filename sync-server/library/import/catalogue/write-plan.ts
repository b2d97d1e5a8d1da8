import type { Work } from "../../features/app.ts";
import { insertCopies, insertTitles } from "../../features/catalogue/add-titles.ts";
import type { Additions } from "../list/planner.ts";
import type { Numbering } from "./numbering.ts";
import type { Plan } from "./plan.ts";
import { isUntitled } from "./same-book.ts";

export async function writePlan(work: Work, plan: Plan, { nextBarcode }: Numbering): Promise<Additions> {
  const { availability, desk, holds, lookups } = work.session;
  if (plan.titles.length > 0) await insertTitles(work, plan.titles);
  await lookups.request(plan.titles.filter(isUntitled).map(({ id }) => id));

  const ofNewTitles = plan.titles.flatMap(({ id, copies }) =>
    copies.map((copy) => ({ ...copy, bookId: id })),
  );
  // A state gets no time, since the file does not say when. So any desk's word outranks it, however late that comes.
  const copies = [...ofNewTitles, ...plan.copies].map(({ barcode, bookId, absence }) => ({
    barcode: barcode ?? nextBarcode(),
    book_id: bookId,
    state: absence?.state ?? null,
    note: absence?.note ?? "",
  }));
  const barcodes = await insertCopies(work, copies);
  if (copies.length > 0) await desk.identifyUnknownCopies();
  for (const { id } of plan.titles) availability.recount(id);
  for (const bookId of new Set(plan.copies.map(({ bookId }) => bookId))) holds.reviewBook(bookId);
  return { titleIds: plan.titles.map(({ id }) => id), barcodes };
}
