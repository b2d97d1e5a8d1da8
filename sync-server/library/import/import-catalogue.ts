import { setTimeout } from "node:timers/promises";
import type { Kysely } from "kysely";
import type { ImportReport, SampleBook } from "../../../shared/library/import/report.ts";
import type { BusServer } from "../../bus/index.ts";
import { chunksOf } from "../database/chunks.ts";
import type { Tables } from "../database/tables.ts";
import type { LibraryApp, Work } from "../features/app.ts";
import { addTitles } from "../features/catalogue/add-titles.ts";
import type { Entry } from "./entry.ts";
import { type Numbering, startNumbering } from "./numbering.ts";
import { BookIndex, type Plan, planEntries } from "./plan.ts";
import type { CatalogueFile } from "./read-catalogue.ts";

interface Destination {
  db: Kysely<Tables>;
  server: Pick<BusServer<LibraryApp>, "transact">;
}

interface ImportSettings {
  /** Counts as an import would, and writes nothing. */
  dryRun: boolean;
  onProgress?(rowsDone: number): void;
}

const SAMPLE_BOOKS = 5;
/** One ISBN filled down a whole column must not load the catalogue for each portion. */
const MOST_BY_ISBN = 1000;
/** After each transaction, the database is left to other writers for this share of the time that it took. */
const REST = 0.25;

/**
 * Adds a file's books, a portion in each transaction. An import that is cut short keeps what it has added, and
 * running it again adds the rest.
 */
export async function importCatalogue(
  { db, server }: Destination,
  { overview, nextPortion }: CatalogueFile,
  { dryRun, onProgress }: ImportSettings,
): Promise<{ report: ImportReport; sample: SampleBook[] }> {
  const { rows, warnings } = overview;
  const report: ImportReport = { rows, added: 0, duplicates: 0, rejected: [], warnings: [...warnings] };
  const sample: SampleBook[] = [];
  const imported = new BookIndex();
  const numbering = startNumbering();

  for (let portion = await nextPortion(); portion; portion = await nextPortion()) {
    const { entries } = portion;
    const started = performance.now();
    const planOn = async (on: Kysely<Tables>): Promise<Plan> =>
      planEntries(entries, await lookUp(on, entries, imported), imported, numbering.nextId);
    const plan = dryRun
      ? await planOn(db)
      : await server.transact(async (work) => write(work, await planOn(work.db), numbering));

    imported.include(plan.adds);
    report.added += entries.length - plan.duplicates;
    report.duplicates += plan.duplicates;
    report.rejected.push(...portion.rejected);
    report.warnings.push(...portion.warnings, ...plan.warnings);
    sample.push(...entries.slice(0, SAMPLE_BOOKS - sample.length).map(toSample));
    onProgress?.(report.added + report.duplicates + report.rejected.length);
    await setTimeout(dryRun ? 0 : (performance.now() - started) * REST);
  }
  report.warnings.sort((a, b) => a.line - b.line);
  return { report, sample };
}

/** The books and copies that were there before this import, and that the entries might be. */
async function lookUp(db: Kysely<Tables>, entries: Entry[], imported: BookIndex): Promise<BookIndex> {
  const found = new BookIndex();
  const books = db.selectFrom("books").select(["id", "title", "isbn", "year", "match_key"]);
  const wanted = {
    id: entries.flatMap(({ id }) => id ?? []),
    isbn: entries.flatMap(({ isbn }) => isbn ?? []),
    match_key: entries.map(({ matchKey }) => matchKey),
  };
  for (const column of ["id", "isbn", "match_key"] as const) {
    if (wanted[column].length === 0) continue;
    const matching = books.where(column, "in", wanted[column]);
    for (const row of await (column === "isbn" ? matching.limit(MOST_BY_ISBN) : matching).execute()) {
      const { id, title, isbn, year, match_key: matchKey } = row;
      if (imported.withId(id) || found.withId(id)) continue;
      found.add({ id, title, matchKey, isbn: isbn ?? undefined, year: year ?? undefined });
    }
  }
  for (const barcodes of chunksOf(
    entries.flatMap((entry) => entry.barcodes.filter((each) => each !== null)),
  )) {
    const copies = await db.selectFrom("copies").selectAll().where("barcode", "in", barcodes).execute();
    for (const { barcode, book_id } of copies) found.barcodes.set(barcode, book_id);
  }
  return found;
}

async function write(work: Work, plan: Plan, { nextBarcode }: Numbering): Promise<Plan> {
  const titles = plan.titles.map((title) => ({
    ...title,
    barcodes: title.barcodes.map((given) => given ?? nextBarcode()),
  }));
  if (titles.length > 0) await addTitles(work, titles);
  for (const copy of plan.copies) await work.session.copies.add(copy);
  return plan;
}

function toSample({ line, title, author, year, isbn, barcodes }: Entry): SampleBook {
  return { line, title, author, year: year ?? null, isbn: isbn ?? null, copies: barcodes.length };
}
