import type { Collection } from "../../../shared/bus/messages/declarations.ts";
import { decodeOutput } from "../../../shared/bus/messages/output.ts";
import type { WirePage } from "../../../shared/bus/protocol/wire.ts";
import type { DebugLog } from "../debug-log.ts";
import type { StoredPage } from "../storage/format.ts";

/** A collection's rows as the server last sent them, built up from its stored pages. */
export class ConfirmedRows<Row> {
  readonly byKey = new Map<string, Row>();
  /** Some page or row was damaged or in another shape, and was left out. */
  hasUnreadable = false;
  /** For the rows that came in the middle of a download: the last batch that each includes. */
  readonly #aheadOfTheRest = new Map<string, number>();
  readonly #collection: Collection<Row>;
  readonly #log: DebugLog;

  constructor(collection: Collection<Row>, log: DebugLog) {
    this.#collection = collection;
    this.#log = log;
  }

  /** `inEveryRow` is the last batch that the collection as a whole includes. */
  addPage({ rows, includes }: StoredPage, inEveryRow: number): void {
    const { name, row: schema } = this.#collection;
    this.#tryReading(() => {
      for (const [key, row, parsed] of JSON.parse(rows) as WirePage["rows"]) {
        if (row === null) this.byKey.delete(key);
        else this.#tryReading(() => this.byKey.set(key, decodeOutput(name, schema, row, parsed)));
        if (includes > inEveryRow) this.#aheadOfTheRest.set(key, includes);
      }
    });
  }

  /** The last batch that one row includes. Predicting that batch on it would count it twice. */
  lastIncludedSequence(key: string, inEveryRow: number): number {
    return Math.max(inEveryRow, this.#aheadOfTheRest.get(key) ?? 0);
  }

  #tryReading(read: () => void): void {
    try {
      read();
    } catch (error) {
      // Once, since every row may be in the same old shape.
      if (!this.hasUnreadable)
        this.#log(`Some stored rows of ${this.#collection.name} cannot be read.`, error);
      this.hasUnreadable = true;
    }
  }
}
