import * as v from "valibot";
import { Barcode, Id } from "../../../../shared/library/fields.ts";
import { OWN_SOURCE } from "../../export/marc-record.ts";
import { type Absence, absenceOf } from "../cells/copy-states.ts";
import type { Warn } from "../cells/text.ts";
import { quoted } from "../file-problem.ts";
import type { Description } from "./description.ts";
import { callNumberOf, type Holdings, isSet, kohaStateOf } from "./items.ts";
import { type DataField, fieldsOf, type MarcRecord, textOf, textsOf } from "./record.ts";

/**
 * The id of a record of our own export. A system that has held the record since then has stamped it with a
 * date (005) or its own number (999), and may have edited it in its own ways.
 */
export function ownIdOf(record: MarcRecord): string | undefined {
  const { control } = record;
  const id = control.get("001");
  const untouched = !control.has("005") && fieldsOf(record, "999").length === 0;
  return control.get("003") === OWN_SOURCE && untouched && v.is(Id, id) ? id : undefined;
}

/** Undoes export/marc-record.ts. It holds what a librarian typed, and is taken to the letter. */
export function readOwnRecord(record: MarcRecord, warn: Warn): Description & Holdings {
  const all = (code: string, ...tags: string[]): string[] =>
    fieldsOf(record, ...tags).flatMap((field) => textsOf(field, code));
  const [, year, before] = /^(\d{1,4})( BC)?$/.exec(all("c", "264")[0] ?? "") ?? [];
  return {
    title: all("abnp", "245").join(" ").trim(),
    authors: all("a", "100", "700"),
    year: year === undefined ? undefined : Number(year) * (before ? -1 : 1),
    isbn: all("a", "020").find((isbn) => /^\d{13}$/.test(isbn)),
    subjects: all("a", "650"),
    publisher: all("b", "264")[0] ?? "",
    description: all("a", "520")[0] ?? "",
    shelf: callNumberOf(record),
    barcodes: fieldsOf(record, "952").map((field) => barcodeOf(textOf(field, "p"), warn)),
    absences: fieldsOf(record, "952").map((field) => absenceIn(field, warn)),
  };
}

function absenceIn(field: DataField, warn: Warn): Absence | undefined {
  const state = kohaStateOf(field);
  const isInRepair = state === "damaged" && isSet(field, "7");
  return state && absenceOf(isInRepair ? "repair" : state, textOf(field, "x"), warn);
}

function barcodeOf(text: string, warn: Warn): string | null {
  const barcode = v.safeParse(Barcode, text);
  if (barcode.success) return barcode.output;
  if (text !== "") warn(`${quoted(text)} cannot be a barcode. The copy got a new one.`);
  return null;
}
