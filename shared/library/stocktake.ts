import * as v from "valibot";
import { collection, command, predictRow, query } from "../bus/index.ts";
import { TITLE_LIMITS } from "./catalogue.ts";
import { Barcode, Id, text } from "./fields.ts";

/** A library has one stocktake at a time, so phones that each start one offline are counting the same one. */
export const LATEST = "latest";

export const Stocktake = v.object({
  startedAt: v.number(),
  closedAt: v.optional(v.number()),
  /** Its scans have been deleted, some weeks after it was closed. */
  cleared: v.optional(v.boolean()),
});
export type Stocktake = v.InferOutput<typeof Stocktake>;

export const Stocktakes = collection("Stocktakes", { row: Stocktake, key: () => LATEST });

/** A label that was seen. Who saw it is not recorded. */
export const ShelfScan = v.object({
  id: v.string(),
  barcode: v.string(),
  /** The shelf in hand. It is empty for no particular shelf, and `null` at the desk. */
  shelf: v.nullable(v.string()),
  at: v.number(),
  /** It reached the library after the stocktake was closed. */
  late: v.optional(v.boolean()),
  /** The book has since been taken to its own shelf. */
  reshelved: v.optional(v.boolean()),
});
export type ShelfScan = v.InferOutput<typeof ShelfScan>;

export const ShelfScans = collection("ShelfScans", { row: ShelfScan, key: (scan) => scan.id });

/** What `Copies` and `Loans` no longer show of a copy. */
export const Movement = v.object({
  barcode: v.string(),
  /** When it was last lent, returned, added or put back into circulation. */
  at: v.number(),
  lentAt: v.optional(v.number()),
});
export type Movement = v.InferOutput<typeof Movement>;

/** The copies that have passed through staff's hands since the stocktake began, and lost copies' last loans. */
export const StocktakeMovements = query("StocktakeMovements", { response: v.array(Movement) });

/** Joins the stocktake that was open when it was sent, if there was one. */
export const StartStocktake = command("StartStocktake", {
  affects: (_input, { sentAt }) => [
    predictRow(Stocktakes, LATEST, (row) => (row && !row.closedAt ? row : { startedAt: sentAt })),
  ],
});

/** `startedAt` tells which one the device showed, so that a close that arrives late does not end the next. */
export const CloseStocktake = command("CloseStocktake", {
  input: v.object({ startedAt: v.number() }),
  affects: (_input, { sentAt }) => [
    predictRow(Stocktakes, LATEST, (row) => row && { closedAt: sentAt, ...row }),
  ],
});

export const ScanShelf = command("ScanShelf", {
  input: v.object({
    id: Id,
    barcode: Barcode,
    shelf: v.nullable(text(TITLE_LIMITS.shelf)),
    /** The start that the device showed. With a slow clock, it would otherwise not count its own scans. */
    startedAt: v.optional(v.number()),
  }),
  affects: ({ startedAt = 0, ...scan }, { sentAt }) => [
    predictRow(ShelfScans, scan.id, (row) => row ?? { ...scan, at: Math.max(sentAt, startedAt) }),
  ],
});

export const UndoShelfScan = command("UndoShelfScan", {
  input: v.object({ id: Id }),
  affects: ({ id }) => [predictRow(ShelfScans, id, () => undefined)],
});

/** Says that the book which this scan found on the wrong shelf is now on its own. */
export const MarkReshelved = command("MarkReshelved", {
  input: v.object({ id: Id }),
  affects: ({ id }) => [predictRow(ShelfScans, id, (scan) => scan && { ...scan, reshelved: true })],
});
