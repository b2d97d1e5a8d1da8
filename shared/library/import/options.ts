import * as v from "valibot";

export const IMPORT_LIMITS = {
  fileBytes: 64 * 2 ** 20,
  /** What the parts of an .xlsx file may unpack to. */
  unpackedBytes: 256 * 2 ** 20,
  rows: 250_000,
  rowBytes: 2 ** 20,
  columns: 1000,
} as const;

export const FILE_TOO_LARGE = `The file is larger than the limit of ${IMPORT_LIMITS.fileBytes / 2 ** 20} MB. Split it, or delete the columns that are not imported.`;

/** What a file can list. */
export const LISTS = ["catalogue", "members", "loans"] as const;
export type ListKind = (typeof LISTS)[number];

export const BOOK_FIELDS = [
  "title",
  "subtitle",
  "volume",
  "author",
  "first-name",
  "last-name",
  "year",
  "isbn",
  "subjects",
  "publisher",
  "shelf",
  "copies",
  "barcode",
  "id",
  "description",
  "lost",
  "damaged",
  "repair",
  "withdrawn",
  "state-notes",
] as const;
export type BookField = (typeof BOOK_FIELDS)[number];

export const MEMBER_FIELDS = [
  "name",
  "first-name",
  "last-name",
  "card",
  "group",
  "email",
  "phone",
  "plan",
  "expires",
  "suspended",
  "note",
  "street",
  "city",
  "postcode",
  "country",
] as const;
export type MemberField = (typeof MEMBER_FIELDS)[number];

export const LOAN_FIELDS = [
  "barcode",
  "title",
  "author",
  "isbn",
  "card",
  "name",
  "first-name",
  "last-name",
  "group",
  "lent",
  "due",
  "returned",
  "lost",
  "renewals",
] as const;
export type LoanField = (typeof LOAN_FIELDS)[number];

/** What a column can hold. */
export type Field = BookField | MemberField | LoanField;

export const FIELDS: Record<ListKind, readonly Field[]> = {
  catalogue: BOOK_FIELDS,
  members: MEMBER_FIELDS,
  loans: LOAN_FIELDS,
};

/** The fields that several columns can feed. */
export const REPEATABLE_FIELDS = {
  catalogue: ["author", "year", "isbn", "subjects", "barcode", "description"],
  members: ["last-name", "group", "email", "phone", "note", "street"],
  loans: ["last-name", "group"],
} as const satisfies Record<ListKind, Field[]>;

/** The encodings to offer for a file that does not say which it is in. */
export const CODE_PAGES = {
  "windows-1252": "Western European",
  "windows-1250": "Central European",
  "iso-8859-2": "Central European (ISO)",
  "windows-1254": "Turkish",
  "windows-1257": "Baltic",
  macintosh: "Western European (Mac)",
  cp850: "Western European (DOS)",
  "windows-1251": "Cyrillic",
  "koi8-r": "Cyrillic (KOI8)",
  "windows-1253": "Greek",
  "windows-1255": "Hebrew",
  "windows-1256": "Arabic",
  shift_jis: "Japanese",
  "euc-jp": "Japanese (EUC)",
  gb18030: "Simplified Chinese",
  big5: "Traditional Chinese",
  "euc-kr": "Korean",
} as const;
export type CodePage = keyof typeof CODE_PAGES;

export const DATE_ORDERS = ["day-first", "month-first"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const Name = v.pipe(v.string(), v.maxLength(200));
const Count = v.pipe(v.number(), v.integer(), v.minValue(0));

/** Corrections to what the import works out by itself. */
export const ImportOptions = v.strictObject({
  /** The default is the catalogue. */
  list: v.optional(v.picklist(LISTS)),
  /** Columns by name, or by number from 1. A field that is left out is guessed; an empty list skips it. */
  mapping: v.optional(v.record(v.picklist(Object.values(FIELDS).flat()), v.array(v.union([Name, Count])))),
  /** The line that names the columns, or 0 if none does. */
  headerLine: v.optional(Count),
  encoding: v.optional(Name),
  sheet: v.optional(Name),
  /** For a file whose dates, such as 01/02/2031, do not tell. */
  dateOrder: v.optional(v.picklist(DATE_ORDERS)),
});
export type ImportOptions = v.InferOutput<typeof ImportOptions>;

/**
 * POST the file's bytes. `?options=` takes {@link ImportOptions} as JSON, and `?name=` the file's name. With
 * `?dry-run`, nothing is written.
 */
export const IMPORT_PATH = "/api/import";
