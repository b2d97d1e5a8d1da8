import { COPY_NOTE_LIMIT, type CopyState } from "../../../../shared/library/copies.ts";
import { quoted } from "../file-problem.ts";
import { withoutPoints } from "./copies.ts";
import { isPlaceholder, shortened, type Warn } from "./text.ts";

/** Why a copy is out of circulation. */
export interface Absence {
  state: CopyState;
  note: string;
}

/** A copy that has been marked in several ways takes the first of these. */
const MOST_FINAL_FIRST = ["withdrawn", "lost", "repair", "damaged"] as const satisfies CopyState[];

const NO = /^(0([.,]0+)?|n|no|false|not \w+)$/i;
/** Koha has a small number for each way of being lost, and a register has a tick or the day. */
const YES =
  /^(\d([.,]0+)?|y|yes|true|[x✓✔]|lost|missing|damaged|withdrawn|(in )?repair|\d+[-/.]\d+[-/.]\d+)$/i;

/** The items of a row's cells. Each is a barcode, or a yes or no for a row of one copy. */
export type StateCells = Record<CopyState, string[]> & {
  /** Each as `B001: Cover torn`. */
  notes: string[];
};

export function absenceOf(state: CopyState, note: string, warn: Warn): Absence {
  return { state, note: shortened(note, COPY_NOTE_LIMIT, "note on a copy", warn) };
}

/** Gives an entry for each of `barcodes`, or nothing where all are in circulation. */
export function readAbsences(
  barcodes: (string | null)[],
  cells: StateCells,
  warn: Warn,
): (Absence | undefined)[] | undefined {
  const states = new Map<number, CopyState>();
  for (const state of MOST_FINAL_FIRST) {
    for (const item of cells[state]) {
      const named = barcodes.indexOf(barcodes.includes(item) ? item : withoutPoints(item));
      if (named < 0 && (isPlaceholder(item) || NO.test(item))) continue;
      const index = named < 0 && barcodes.length === 1 && YES.test(item) ? 0 : named;
      if (index < 0) {
        const word = state === "repair" ? "in repair" : state;
        warn(
          `${quoted(item)} does not say which of the row's copies is ${word}, and was left out. Give its barcode.`,
        );
      } else if (!states.has(index)) states.set(index, state);
    }
  }
  const unused = new Set(cells.notes.filter((note) => !isPlaceholder(note)));
  const absences = barcodes.map((barcode, index) => {
    const state = states.get(index);
    if (!state) return undefined;
    const prefix = `${barcode}: `;
    const note = [...unused].find((each) => each.startsWith(prefix)) ?? "";
    unused.delete(note);
    return absenceOf(state, note.slice(prefix.length), warn);
  });
  for (const note of unused)
    warn(`The note ${quoted(note)} was left out: it names no copy that has a state.`);
  return states.size > 0 ? absences : undefined;
}
