import type { Refusal } from "../../../shared/bus/protocol/wire.ts";
import type { ViewOptions } from "./types.ts";

/** So many rows are kept in order beyond those asked for, to take the places of any that leave. */
const SPARE_ROWS = 200;
/** Past this many changes at once, one pass over the list is quicker than moving its tail for each. */
const MOST_PLACED_SINGLY = 200;

interface Item<Row> {
  readonly key: string;
  readonly row: Row;
}

export function toViewError(thrown: unknown): Refusal {
  console.error(thrown);
  return { code: "view-failed", reason: "The app could not filter or sort some of these rows." };
}

/** The rows that pass `where`. Only the first are kept in order, since most views show few of many. */
export class SortedRows<Row> {
  /** Set while some row is left out because `where` threw for it. */
  error: Refusal | undefined;
  /** In order: every row up to `#bound`. */
  #items: Item<Row>[] = [];
  /** Unset until some row is left out of `#items`. Its own row may have changed or gone since. */
  #bound: Item<Row> | undefined;
  #mostItems = SPARE_ROWS;
  readonly #byKey = new Map<string, Item<Row>>();
  readonly #failedKeys = new Set<string>();
  readonly #where: ViewOptions<Row>["where"];
  readonly #inOrder: (a: Item<Row>, b: Item<Row>) => number;

  constructor({ where, compare }: ViewOptions<Row>) {
    this.#where = where;
    // By code unit, since a locale's order differs between devices.
    this.#inOrder = (a, b) => compare?.(a.row, b.row) || (a.key < b.key ? -1 : Number(a.key > b.key));
  }

  get total(): number {
    return this.#byKey.size;
  }

  /** Takes in these rows, where `undefined` removes one. If `compare` throws, so does this, and the list is spoilt. */
  update(rows: ReadonlyMap<string, Row | undefined>): void {
    const removed = new Set<Item<Row>>();
    const added: Item<Row>[] = [];
    for (const [key, row] of rows) {
      const old = this.#byKey.get(key);
      if (old) removed.add(old);
      this.#failedKeys.delete(key);
      if (row !== undefined && this.#passes(key, row)) {
        const item = { key, row };
        this.#byKey.set(key, item);
        added.push(item);
      } else this.#byKey.delete(key);
    }
    if (this.#failedKeys.size === 0) this.error = undefined;
    // With no earlier row left, as after a sign-out, the bound would only keep one of them in use.
    if (added.length === this.total) this.#bound = undefined;

    if (removed.size + added.length > MOST_PLACED_SINGLY) {
      this.#items = this.#items.filter((item) => !removed.has(item));
      this.#addMany(added);
      return;
    }
    for (const item of removed) {
      const place = this.#items.indexOf(item);
      if (place >= 0) this.#items.splice(place, 1);
    }
    for (const item of added) if (this.#isWithinBound(item)) this.#items.splice(this.#placeOf(item), 0, item);
  }

  /** Like `update`, it throws if `compare` does. */
  first(limit: number): Row[] {
    // In proportion too, so that a list which grows page by page seldom has to look at every row.
    this.#mostItems = Math.max(this.#mostItems, 2 * limit + SPARE_ROWS);
    if (this.#items.length < Math.min(limit, this.total)) {
      this.#items = [];
      this.#bound = undefined;
      this.#addMany([...this.#byKey.values()]);
    }
    return this.#items.slice(0, limit).map(({ row }) => row);
  }

  /** Each sort brings the bound nearer, so most rows cost one comparison. */
  #addMany(added: Item<Row>[]): void {
    for (const item of added) {
      if (this.#isWithinBound(item) && this.#items.push(item) > 2 * this.#mostItems) this.#sortAndTrim();
    }
    this.#sortAndTrim();
  }

  #sortAndTrim(): void {
    const cut = this.#items.sort(this.#inOrder).splice(this.#mostItems);
    if (cut.length > 0) this.#bound = this.#items.at(-1);
  }

  #isWithinBound(item: Item<Row>): boolean {
    return !this.#bound || this.#inOrder(item, this.#bound) <= 0;
  }

  #passes(key: string, row: Row): boolean {
    try {
      return !this.#where || this.#where(row);
    } catch (thrown) {
      this.#failedKeys.add(key);
      this.error ??= toViewError(thrown);
      return false;
    }
  }

  #placeOf(item: Item<Row>): number {
    let [low, high] = [0, this.#items.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#inOrder(this.#items[middle] as Item<Row>, item) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
