import { DAY_MS } from "../../../../shared/library/durations.ts";
import type { Archive } from "./archive.ts";

/** Turns the number that a cell stores into text. */
export type NumberFormat = (stored: string) => string;

const BUILT_IN_DATES = /^(1[4-7]|22|2[7-9]|3[0-16]|5[0-8])$/;
const DAYS_FROM_1900_TO_1904 = 1462;

/** The date that spreadsheets store as this number of days. */
export function serialDate(days: number): Date {
  return new Date(Date.UTC(1899, 11, 30) + Math.floor(days) * DAY_MS);
}

/** A sheet shows 15 digits, and stores 17: 0.1 is 0.10000000000000001. */
export function shownNumber(stored: string): string {
  return /[.e]/i.test(stored) ? String(Number(Number(stored).toPrecision(15))) : stored;
}

/** By style number: the formats that change what a number means, which are dates and leading zeros. */
export async function readNumberFormats(
  archive: Archive,
  path: string | undefined,
  from1904: boolean,
): Promise<(NumberFormat | undefined)[]> {
  const codes = new Map<string, string>();
  const styles: string[] = [];
  let inCellStyles = false;
  if (!path || !archive.has(path)) return [];
  await archive.read(path, {
    open(name, attribute) {
      const id = attribute("numFmtId") ?? "0";
      if (name === "numFmt" && !codes.has(id)) codes.set(id, attribute("formatCode") ?? "");
      if (name === "cellXfs") inCellStyles = true;
      if (name === "xf" && inCellStyles) styles.push(id);
    },
    close(name) {
      if (name === "cellXfs") inCellStyles = false;
    },
  });

  const asDate: NumberFormat = (stored) => {
    const date = serialDate(Number(stored) + (from1904 ? DAYS_FROM_1900_TO_1904 : 0));
    return date.getUTCFullYear() <= 9999 ? date.toISOString().slice(0, 10) : stored;
  };
  return styles.map((id) => {
    const code = (codes.get(id) ?? "").slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|\\./g, "");
    if (BUILT_IN_DATES.test(id) || /[dy]/i.test(code)) return asDate;
    if (!/^0{2,}$/.test(code)) return undefined;
    return (stored) => (/^\d+$/.test(stored) ? stored.padStart(code.length, "0") : stored);
  });
}
