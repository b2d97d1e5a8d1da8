import { decodeHTMLStrict } from "entities";
import { unguardText } from "../../export/cell-text.ts";

/** Tells the user of something in the current row that was dropped or changed. */
export type Warn = (reason: string) => void;

// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colour codes start with one
const COLOUR_CODE = /\x1b\[[\d;]*m/g;
const INVISIBLE = /[\u00ad\u200b\ufeff]|(?![\t\n\r\v\f])\p{Cc}|\p{Cs}/gu;
const PLACEHOLDER = /^(n\/?a|n\.a\.|none|null|nan|unknown|n\.?d\.?|[-–—?]+)$/i;
const SPREADSHEET_ERROR = /^#(N\/A|NAME\?|REF!|VALUE!|DIV\/0!|NUM!|NULL!|SPILL!)$/;
/** What a spreadsheet makes of a long number: `9.78E+12`. */
export const ROUNDED_NUMBER = /^\d([.,]\d+)?e\+\d+$/i;

/** As {@link plainText}, with HTML's entities decoded. Only those that end in `;` count, so "R&D" stays. */
export function cleanText(cell: string): string {
  if (!cell.includes("&")) return plainText(cell);
  // Web forms often escape a second time: `&amp;eacute;`.
  return plainText(decodeHTMLStrict(cell.replace(/&(amp;)+(?=#?\w+;)/g, "&")));
}

/** One line of text, without the wrapping that keeps a spreadsheet from changing it. */
export function plainText(cell: string): string {
  const text = /^[ -~]*$/.test(cell)
    ? cell
    : cell.replace(COLOUR_CODE, "").replace(INVISIBLE, "").normalize();
  return unguardText(
    text
      .replace(/\s+/g, " ")
      .trim()
      .replace(/^="([^"]*)"$/, "$1")
      .trim(),
  );
}

/** The items of a list as SLiMS writes it: `<Novel><Laut>`. */
export function bracketedItems(cell: string): string[] | undefined {
  const isHtml = cell.includes("</");
  return cell.startsWith("<") && cell.endsWith(">") && !isHtml ? cell.slice(1, -1).split(/> ?</) : undefined;
}

/** What people and programs write for "there is none". */
export function isPlaceholder(text: string): boolean {
  return text === "" || PLACEHOLDER.test(text);
}

export function isSpreadsheetError(text: string): boolean {
  return SPREADSHEET_ERROR.test(text);
}

/** A whole number however it is spelled: `12`, `12.0`, `12,00`, `1.2E+01`, `１２`. */
export function wholeNumberIn(text: string): number | undefined {
  const plain = asciiDigits(text.normalize("NFKC")).replace("−", "-");
  // "1.000" and "1,000" are one in some countries and a thousand in others.
  if (!/^[+-]?\d+([.,]\d+)?(e[+-]?\d+)?$/i.test(plain) || /^\d{1,3}[.,]\d{3}$/.test(plain)) return undefined;
  const number = Number(plain.replace(",", "."));
  return Number.isSafeInteger(number) ? number : undefined;
}

export function shortened(text: string, most: number, what: string, warn: Warn): string {
  if (text.length <= most) return text;
  warn(`The ${what} is longer than ${most} characters, and was cut short.`);
  return `${text
    .slice(0, most - 1)
    .replace(/\p{Cs}$/u, "")
    .trimEnd()}…`;
}

const DIGIT = /\p{Nd}/u;

/** Writes any script's digits as 0 to 9: `٢٠٠٥`, `२००५` and `２００５` are `2005`. */
export function asciiDigits(text: string): string {
  return text.replace(/(?![0-9])\p{Nd}/gu, (digit) => {
    // Unicode keeps each script's digits in a run from zero to nine, and some runs follow one another.
    const code = digit.codePointAt(0) ?? 0;
    let first = code;
    while (DIGIT.test(String.fromCodePoint(first - 1))) first--;
    return String((code - first) % 10);
  });
}
