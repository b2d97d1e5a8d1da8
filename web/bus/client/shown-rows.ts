import { attempt } from "../../../shared/bus/values/encode.ts";
import { isSameValue } from "../../../shared/bus/values/plain.ts";
import type { Arrivals } from "./page-reader.ts";

/** By key, what some rows were before they changed. `undefined` stands for no row. */
export type EarlierRows<Row> = Map<string, Row | undefined>;

/** Adds the later changes of `more`. A row that changed twice keeps what it was at first. */
export function addEarlierRows<Row>(earlier: EarlierRows<Row>, more: EarlierRows<Row>): void {
  for (const [key, row] of more) if (!earlier.has(key)) earlier.set(key, row);
}

/** Two predicted rows that hold themselves cannot be compared, and count as different. */
export function isSameRow(a: unknown, b: unknown): boolean {
  const compared = attempt(() => isSameValue(a, b));
  return compared.ok && compared.value;
}

export function setOrDelete<Row>(rows: Map<string, Row>, key: string, row: Row | undefined): void {
  if (row === undefined) rows.delete(key);
  else rows.set(key, row);
}

/** A collection's rows as the server last sent them, with the predictions on top. It is changed in place. */
export class ShownRows<Row> {
  /** `undefined` stands for a row that is predicted to be deleted. */
  readonly predicted = new Map<string, Row | undefined>();
  readonly #confirmed = new Map<string, Row>();
  /** For the rows that came in the middle of a download: the last batch that each includes. */
  readonly #aheadOfTheRest = new Map<string, number>();
  /** The rows that have been set since `takeChanges`, perhaps to what they were. */
  touched: EarlierRows<Row> = new Map();

  get confirmedCount(): number {
    return this.#confirmed.size;
  }

  get(key: string): Row | undefined {
    return this.predicted.has(key) ? this.predicted.get(key) : this.#confirmed.get(key);
  }

  isConfirmed(key: string): boolean {
    return this.#confirmed.has(key);
  }

  copy(): Map<string, Row> {
    const rows = new Map(this.#confirmed);
    for (const [key, row] of this.predicted) setOrDelete(rows, key, row);
    return rows;
  }

  /** `sequenceInEveryRow` is the last batch that the collection as a whole includes. */
  confirm({ anew, pages }: Arrivals<Row>, sequenceInEveryRow: number): void {
    if (anew) this.#aheadOfTheRest.clear();
    if (anew && this.#confirmed.size > 0) {
      const arrived = new Set(pages.flatMap(({ keys }) => keys));
      for (const key of this.#confirmed.keys()) if (!arrived.has(key)) this.#confirmRow(key, undefined);
    }
    for (const { keys, rows, includes } of pages) {
      keys.forEach((key, index) => {
        this.#confirmRow(key, rows[index]);
        if (includes > sequenceInEveryRow) this.#aheadOfTheRest.set(key, includes);
      });
    }
  }

  /** The last batch that one row includes. Predicting that batch on it would count it twice. */
  lastIncludedSequence(key: string, sequenceInEveryRow: number): number {
    return Math.max(sequenceInEveryRow, this.#aheadOfTheRest.get(key) ?? 0);
  }

  predict(key: string, row: Row | undefined): void {
    this.#touch(key);
    this.predicted.set(key, row);
  }

  clearPredictions(): void {
    for (const key of this.predicted.keys()) this.#touch(key);
    this.predicted.clear();
  }

  /** The rows that differ from the last call. One that was replaced by its equal is the old object again. */
  takeChanges(): EarlierRows<Row> {
    const changed = this.touched;
    this.touched = new Map();
    for (const [key, earlier] of changed) {
      if (!isSameRow(earlier, this.get(key))) continue;
      changed.delete(key);
      if (earlier !== undefined)
        (this.predicted.has(key) ? this.predicted : this.#confirmed).set(key, earlier);
    }
    return changed;
  }

  #confirmRow(key: string, row: Row | undefined): void {
    this.#touch(key);
    setOrDelete(this.#confirmed, key, row);
  }

  #touch(key: string): void {
    if (!this.touched.has(key)) this.touched.set(key, this.get(key));
  }
}
