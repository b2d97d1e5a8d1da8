import type { CopyState } from "../../../../shared/library/copies.ts";
import { readCopies } from "../cells/copies.ts";
import { type Absence, absenceOf } from "../cells/copy-states.ts";
import { isPlaceholder, type Warn } from "../cells/text.ts";
import { quoted } from "../file-problem.ts";
import type { Notes } from "./description.ts";
import { type DataField, fieldsOf, type MarcRecord, textOf, textsOf } from "./record.ts";

/** One copy, as the other system knew it. */
interface Item {
  barcode: string;
  shelf: string;
  /** Which volume or issue it is, where one record covers several. */
  part: string;
  state: CopyState | undefined;
  note: string;
  isOnLoan: boolean;
}

export interface Holdings {
  shelf: string;
  /** `null` for a copy that needs a new barcode. */
  barcodes: (string | null)[];
  /** In the order of `barcodes`. */
  absences?: (Absence | undefined)[];
}

const MOST_NAMED = 5;

export function holdingsOf(record: MarcRecord, { warn, warnOnce }: Notes): Holdings {
  const koha = kohaItems(record);
  const items = koha.length > 0 ? koha : standardItems(record);
  if (!items.some(({ barcode }) => barcode)) {
    const local = fieldsOf(record, "945", "949", "952", "995", "999").find(seemsToHoldBarcode);
    if (local) warnOnce(`Field ${local.tag} may list copies and their barcodes in a way that is not read.`);
  }
  if (items.length === 0) return { shelf: callNumberOf(record), barcodes: [null] };

  const lent = items
    .filter(({ state, isOnLoan }) => state && isOnLoan)
    .map(({ barcode }) => barcode || "no barcode");
  if (lent.length > 0)
    warn(`A copy that is on loan stays in circulation, however it is marked: ${listed(lent)}.`);
  // Koha marks a long overdue copy as lost, and its loan is yet to be imported.
  const absences = items.map(({ state, note, isOnLoan }) =>
    state && !isOnLoan ? absenceOf(state, note, warn) : undefined,
  );
  const kept = items.filter((_, index) => !absences[index]);
  const parts = distinct(kept.map(({ part }) => part));
  if (parts.length > 1) warn(`The volumes or issues ${listed(parts)} became copies of one title.`);
  const shelves = distinct((kept.length > 0 ? kept : items).map((item) => item.shelf));
  const [shelf = callNumberOf(record), ...others] = shelves;
  if (others.length > 0)
    warn(`A title has one shelf. ${quoted(shelf)} was kept, and ${listed(others)} left out.`);
  return { shelf, barcodes: barcodesOf(items, warn), absences };
}

export function isSet(field: DataField, code: string): boolean {
  return !/^0?$/.test(textOf(field, code));
}

export function kohaStateOf(field: DataField): CopyState | undefined {
  if (isSet(field, "0")) return "withdrawn";
  if (isSet(field, "1")) return "lost";
  return isSet(field, "4") ? "damaged" : undefined;
}

/** Other systems use 952 for notes, which have none of these subfields. */
function kohaItems(record: MarcRecord): Item[] {
  return fieldsOf(record, "952")
    .filter((field) => textsOf(field, "bopy9").length > 0)
    .map((field) => ({
      barcode: textOf(field, "p"),
      shelf: textOf(field, "o"),
      part: textOf(field, "h"),
      state: kohaStateOf(field),
      note: textsOf(field, "xz").join(" "),
      isOnLoan: textOf(field, "q") !== "",
    }));
}

/** MARC's own fields: 852 is a location, which may stand for one copy, and 876 is a copy. */
function standardItems(record: MarcRecord): Item[] {
  const itemOf = (field: DataField): Item => ({
    barcode: textOf(field, "p"),
    shelf: field.tag === "852" ? textsOf(field, "khijm").join(" ") : "",
    part: textOf(field, "3"),
    state: field.tag === "876" ? statusOf(textOf(field, "j")) : undefined,
    note: textsOf(field, "xz").join(" "),
    isOnLoan: false,
  });
  const locations = fieldsOf(record, "852").map(itemOf);
  const pieces = fieldsOf(record, "876").map(itemOf);
  if (pieces.length === 0) return locations;
  const known = new Set(pieces.map(({ barcode }) => barcode));
  const shelves = distinct(locations.map(({ shelf }) => shelf));
  return [
    ...pieces.map((piece, at) => ({ ...piece, shelf: shelves[at] ?? "" })),
    ...locations.filter(({ barcode }) => barcode !== "" && !known.has(barcode)),
  ];
}

function statusOf(status: string): CopyState | undefined {
  if (/withdrawn|discard/i.test(status)) return "withdrawn";
  if (/lost|missing/i.test(status)) return "lost";
  if (/repair|\bmending|bindery/i.test(status)) return "repair";
  return /\bdamaged/i.test(status) ? "damaged" : undefined;
}

function seemsToHoldBarcode(field: DataField): boolean {
  return textsOf(field, "bfgimp").some((text) => /^[a-z]{0,4} ?\d{5,}$/i.test(text));
}

/** The library's own call number. Those in 050 and 082 are a national library's, and need not be its shelves. */
export function callNumberOf(record: MarcRecord): string {
  const [local] = ["099", "092", "090"].flatMap((tag) => fieldsOf(record, tag));
  return textsOf(local, "ab").join(" ") || textsOf(fieldsOf(record, "942")[0], "khim").join(" ");
}

function barcodesOf(items: Item[], warn: Warn): (string | null)[] {
  const seen = new Set<string>();
  return items.map(({ barcode }) => {
    if (isPlaceholder(barcode)) return null;
    if (seen.has(barcode)) {
      warn(`Two copies have the barcode ${quoted(barcode)}. The second got a new one.`);
      return null;
    }
    seen.add(barcode);
    return readCopies("", [barcode], warn)[0] ?? null;
  });
}

function distinct(texts: string[]): string[] {
  return [...new Set(texts)].filter(Boolean);
}

function listed(texts: string[]): string {
  const more = texts.length - MOST_NAMED;
  return texts.slice(0, MOST_NAMED).map(quoted).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
