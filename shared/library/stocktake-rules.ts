// What a stocktake's scans show. All of it goes by when things happened, so the order in which phones and desks
// came online makes no difference.
import type { Title } from "./catalogue.ts";
import type { Copy } from "./copies.ts";
import type { Hold } from "./holds.ts";
import type { Loan } from "./loans.ts";
import type { Movement, ShelfScan, Stocktake } from "./stocktake.ts";
import { belongsOn, type Shelfmark, shelfmarkOf } from "./stocktake-shelves.ts";

interface Rows<Row> {
  get(key: string): Row | undefined;
  values(): Iterable<Row>;
}

/** The library's records. Copies and loans are by barcode. */
export interface Stock {
  titles: Rows<Pick<Title, "shelf">>;
  copies: Rows<Copy>;
  loans: Rows<Pick<Loan, "lentAt">>;
  holds: Rows<Pick<Hold, "bookId" | "picked">>;
}

/** `found` is a copy that is recorded as out of circulation, for whatever reason. */
export type Oddity = "unknown" | "found" | "out" | "misplaced";

export interface MissingCopy {
  barcode: string;
  /** Some of its title's unseen copies wait at the desk for a hold, and this may be one of them. */
  mayBeAtDesk: boolean;
}

export interface Findings extends Record<Oddity, ShelfScan[]> {
  missing: MissingCopy[];
  /** How many copies were scanned. */
  seen: number;
  /** How many were not seen, and belong on no shelf that was counted. */
  uncounted: number;
  shelves: CountedShelf[];
}

interface CountedShelf {
  name: string;
  seen: number;
  missing: number;
}

export interface Count {
  stocktake: Stocktake;
  scans: Iterable<ShelfScan>;
  movements: Iterable<Movement>;
  /** Every shelf has been counted, so a copy is missing even if its title names no shelf that was. */
  wholeLibrary?: boolean;
}

/** Whether a scan is of this stocktake, rather than left over from the one before. */
export function isPartOf({ startedAt, cleared }: Stocktake, scan: ShelfScan): boolean {
  return !cleared && scan.at >= startedAt;
}

function shelfOf({ titles }: Stock, copy: Copy): Shelfmark {
  return shelfmarkOf(titles.get(copy.bookId)?.shelf ?? "");
}

/** What is amiss with a scanned copy. `lastLentAt` is of a loan that has since ended. */
export function odditiesOf(scan: Omit<ShelfScan, "id">, stock: Stock, lastLentAt = 0): Oddity[] {
  const copy = stock.copies.get(scan.barcode);
  const loan = stock.loans.get(scan.barcode);
  // It has left the shelf since, so the scan no longer tells where it is.
  if (copy && Math.max(loan?.lentAt ?? 0, lastLentAt) > scan.at) return [];

  const oddities: Oddity[] = copy ? [] : ["unknown"];
  // A copy that was marked lost after its scan was marked by someone who had not heard of the scan.
  if (copy?.state === "lost" || (copy?.state && (copy.since ?? 0) <= scan.at)) oddities.push("found");
  if (loan && loan.lentAt <= scan.at) oddities.push("out");
  if (copy && scan.shelf && !scan.reshelved && (!copy.state || copy.state === "lost")) {
    const home = shelfOf(stock, copy);
    if (home.written !== "" && !belongsOn(scan.shelf)(home)) oddities.push("misplaced");
  }
  return oddities;
}

function latestMovementOfEach(movements: Iterable<Movement>): Map<string, Required<Movement>> {
  const latest = new Map<string, Required<Movement>>();
  for (const { barcode, at, lentAt = 0 } of movements) {
    const other = latest.get(barcode) ?? { at, lentAt };
    latest.set(barcode, { barcode, at: Math.max(at, other.at), lentAt: Math.max(lentAt, other.lentAt) });
  }
  return latest;
}

function latestScanOfEach(scans: Iterable<ShelfScan>): Map<string, ShelfScan> {
  const latest = new Map<string, ShelfScan>();
  for (const scan of scans) {
    const other = latest.get(scan.barcode);
    const isLater = !other || scan.at > other.at || (scan.at === other.at && scan.id > other.id);
    if (isLater) latest.set(scan.barcode, scan);
  }
  return latest;
}

/** A shelf is counted once a book that belongs there is scanned there, so a slip in choosing it costs nothing. */
function countedShelves(scans: ShelfScan[], stock: Stock): (shelf: Shelfmark) => CountedShelf | undefined {
  const counted = new Map<string, { shelf: CountedShelf; takes(shelf: Shelfmark): boolean }>();
  for (const { barcode, shelf: name } of scans) {
    const copy = stock.copies.get(barcode);
    if (!copy || !name || counted.has(shelfmarkOf(name).folded)) continue;
    const takes = belongsOn(name);
    if (!takes(shelfOf(stock, copy))) continue;
    counted.set(shelfmarkOf(name).folded, { shelf: { name, seen: 0, missing: 0 }, takes });
  }
  const all = [...counted.values()];
  return (shelf) => all.find(({ takes }) => takes(shelf))?.shelf;
}

/** By title, how many copies wait at the desk for a hold and were not scanned there. */
function unseenAtDesk(latest: Map<string, ShelfScan>, stock: Stock): Map<string, number> {
  const waiting = new Map<string, number>();
  const add = (bookId: string, more: number): unknown =>
    waiting.set(bookId, (waiting.get(bookId) ?? 0) + more);
  for (const { bookId, picked } of stock.holds.values()) if (picked) add(bookId, 1);
  for (const { barcode, shelf } of latest.values()) {
    const copy = stock.copies.get(barcode);
    // Books that are lent or out of circulation lie at the desk too, and wait for nobody.
    if (copy && shelf === null && !copy.state && !stock.loans.get(barcode)) add(copy.bookId, -1);
  }
  return waiting;
}

export function findingsOf({ stocktake, wholeLibrary, ...count }: Count, stock: Stock): Findings {
  const everyScan = [...count.scans];
  const scans = everyScan.filter((scan) => isPartOf(stocktake, scan));
  const latest = latestScanOfEach(scans);
  const movements = latestMovementOfEach(count.movements);
  const odd: Record<Oddity, ShelfScan[]> = { unknown: [], found: [], out: [], misplaced: [] };

  for (const scan of latestScanOfEach(everyScan).values()) {
    const oddities = odditiesOf(scan, stock, movements.get(scan.barcode)?.lentAt);
    if (isPartOf(stocktake, scan)) for (const oddity of oddities) odd[oddity].push(scan);
    else if (oddities.includes("found") && wasLostByMistake(stock.copies.get(scan.barcode), stocktake)) {
      odd.found.push(scan);
    }
  }

  const countedAs = countedShelves(scans, stock);
  const shelves = new Set<CountedShelf>();
  const unseen = new Map<string, { barcodes: string[]; shelf: CountedShelf | undefined }>();
  let [seen, uncounted] = [0, 0];
  for (const copy of stocktake.cleared ? [] : stock.copies.values()) {
    const { barcode, bookId } = copy;
    const shelf = countedAs(shelfOf(stock, copy));
    if (shelf) shelves.add(shelf);
    if (latest.has(barcode)) {
      seen++;
      if (shelf) shelf.seen++;
      continue;
    }
    const hasMoved = (movements.get(barcode)?.at ?? 0) > stocktake.startedAt;
    if (copy.state || stock.loans.get(barcode) || hasMoved) continue;
    if (!shelf && !wholeLibrary) uncounted++;
    else if (unseen.has(bookId)) unseen.get(bookId)?.barcodes.push(barcode);
    else unseen.set(bookId, { barcodes: [barcode], shelf });
  }

  // A hold names a title, not the copy that was fetched for it.
  const atDesk = unseenAtDesk(latest, stock);
  const missing = [...unseen].flatMap(([bookId, { barcodes, shelf }]) => {
    const waiting = atDesk.get(bookId) ?? 0;
    if (waiting >= barcodes.length) return [];
    if (shelf) shelf.missing += barcodes.length;
    return barcodes.map((barcode) => ({ barcode, mayBeAtDesk: waiting > 0 }));
  });
  return { ...odd, missing, seen, uncounted, shelves: [...shelves] };
}

/** A scan of an earlier stocktake still shows a copy that was given up for lost, but not by this one. */
function wasLostByMistake(copy: Copy | undefined, { startedAt, cleared }: Stocktake): boolean {
  return copy?.state === "lost" && (cleared || (copy.since ?? 0) < startedAt);
}
