import type { Layout, LineNote } from "../../../../shared/library/import/report.ts";

interface Subfield {
  code: string;
  text: string;
}

export interface DataField {
  tag: string;
  indicators: string;
  subfields: Subfield[];
  /** The scripts whose letters were left out of its text, such as "Cyrillic". */
  undecoded?: string[];
}

/** A MARC 21 record, whichever way it was saved, with only the fields that {@link isRead} names. */
export interface MarcRecord {
  leader: string;
  control: Map<string, string>;
  fields: DataField[];
  /** What was amiss, and did not stop it being read. */
  remarks: string[];
}

/** Why a record cannot be read: the end of "The record is damaged: …". */
export interface Damage {
  damage: string;
}

export interface RecordFile {
  format: NonNullable<Layout["format"]>;
  encoding: string;
  /** How many `records` gives. */
  count: number;
  warnings: LineNote[];
  records(): AsyncIterable<MarcRecord | Damage>;
}

/** Binary MARC allows 99,999 bytes, but systems write more for a title with very many copies. */
export const LONGEST_RECORD = 4 * 2 ** 20;
export const TOO_LONG: Damage = { damage: `it is longer than ${LONGEST_RECORD / 2 ** 20} MB` };

const TAGS_READ =
  /^(00[1358]|020|041|09[029]|[167](00|1[01])|200|245|250|26[04]|4[49]0|520|630|65[0135]|8[03]0|852|876|880|9(4[259]|52|9[59]))$/;

/** Notes are much of a record, and are not worth decoding. */
export function isRead(tag: string): boolean {
  return TAGS_READ.test(tag);
}

/** The fields with any of these tags, in the record's order. */
export function fieldsOf({ fields }: MarcRecord, ...tags: string[]): DataField[] {
  return fields.filter(({ tag }) => tags.includes(tag));
}

/** The text of each subfield whose code is one of the characters of `codes`. */
export function textsOf(field: DataField | undefined, codes: string): string[] {
  const subfields = field?.subfields ?? [];
  return subfields.filter(({ code, text }) => text !== "" && codes.includes(code)).map(({ text }) => text);
}

export function textOf(field: DataField | undefined, code: string): string {
  return textsOf(field, code)[0] ?? "";
}

/** MARC writes a character that its encoding lacks as `&#x1F600;`. */
export function resolveReferences(text: string): string {
  return text.replace(/&#x([\da-f]{4,6});/gi, (reference, hex: string) => {
    const code = Number.parseInt(hex, 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : reference;
  });
}
