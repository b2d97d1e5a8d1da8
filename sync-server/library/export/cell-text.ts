/** The column that marks a file as our own export, whose cells need no guessing. */
export const ID_COLUMN = "Alexandria ID";

/** The same id, in a file that is no catalogue. It tells two titles of one name apart. */
export const TITLE_ID_COLUMN = "Title ID";

const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;
const NUMBER_OR_DATE = /^[\d.,:/%\s-]*\d[\d.,:/%\s-]*(e[+-]?\d+)?$/i;
/** These are shown as they were written: a short whole number, an ISO day, and a hyphenated ISBN. */
const HARMLESS = /^([1-9]\d{0,10}|\d{4}-\d\d-\d\d|97[89](-\d+){4})$/;

function spreadsheetWouldChange(text: string): boolean {
  const bare = text.replace(/^'+/, "");
  return FORMULA.test(bare) || (bare.length < 40 && NUMBER_OR_DATE.test(bare) && !HARMLESS.test(bare));
}

/** Puts an apostrophe before text that a spreadsheet would run (`=1+1`) or rewrite (`0042`, `11/22/63`). */
export function guardText(text: string): string {
  return spreadsheetWouldChange(text) ? `'${text}` : text;
}

/** Undoes {@link guardText}, and leaves the apostrophe of "'Salem's Lot". */
export function unguardText(text: string): string {
  return text.startsWith("'") && spreadsheetWouldChange(text) ? text.slice(1) : text;
}

export function joinList(items: readonly string[]): string {
  return items.map((item) => item.replace(/[\\;]/g, "\\$&")).join("; ");
}

/** Undoes {@link joinList}. */
export function splitList(text: string): string[] {
  const items = text.match(/(?:\\.?|[^\\;])+/gs) ?? [];
  return items.map((item) => item.replace(/\\([\\;])/g, "$1").trim()).filter(Boolean);
}
