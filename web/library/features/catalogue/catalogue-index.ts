import type { Title } from "../../../../shared/library/catalogue.ts";
import { countWords, type Vocabulary } from "../../../../shared/library/search-words.ts";
import type { RowChange } from "../../../bus/client/index.ts";
import type { RowIndex } from "../row-table.ts";
import { type Entry, PackedEntries } from "./packed-entries.ts";
import { entryOf, hasSameWords, inOrder, type Matches, match, type TitleFilter } from "./title-matching.ts";

/** Half a frame: the page goes on answering while the index is built. */
const SLICE_MS = 8;
const ROWS_BETWEEN_LOOKS_AT_THE_CLOCK = 128;
/** Each merge copies the whole list, so new entries are merged in batches. A larger batch would hold up the page. */
const ENTRIES_PER_MERGE = 2048;

type Changes = readonly RowChange<Title>[];

/** The index at one moment. It is replaced by another whenever a search could give something new. */
interface Searchable {
  /** It has taken in a whole catalogue, though perhaps not the latest edit yet. */
  readonly whole: boolean;
  search(text: string, limit: number, keep?: TitleFilter): Matches;
}

/** The catalogue in order of title. It takes in changes a few at a time, so it may be a moment behind. */
export class CatalogueIndex implements RowIndex<Title> {
  readonly #byId = new Map<string, Entry>();
  readonly #vocabulary: Vocabulary = new Map();
  readonly #listeners = new Set<() => void>();
  #ordered: readonly Entry[] = [];
  #packed = new PackedEntries(this.#ordered);
  readonly #waiting: { changes: Changes; whole: boolean }[] = [];
  #working: Promise<void> | undefined;
  #current = this.#searchable(false);

  readonly get = (): Searchable => this.#current;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  /** Resolves once the index holds these changes. */
  apply(changes: Changes, whole: boolean): Promise<void> {
    this.#waiting.push({ changes, whole });
    this.#working ??= Promise.resolve().then(() => this.#catchUp());
    return this.#working;
  }

  async #catchUp(): Promise<void> {
    for (let next = this.#waiting.shift(); next; next = this.#waiting.shift()) {
      const { changes, whole } = next;
      await this.#takeIn(changes);
      if (changes.length === 0 && whole === this.#current.whole) continue;
      await this.#pack(whole);
      this.#current = this.#searchable(whole);
      for (const listener of this.#listeners) listener();
    }
    this.#working = undefined;
  }

  async #takeIn(changes: Changes): Promise<void> {
    let added: Entry[] = [];
    const dropped = new Set<Entry>();
    const settle = (): void => {
      if (dropped.size > 0) this.#ordered = this.#ordered.filter((entry) => !dropped.has(entry));
      if (added.length > 0) this.#ordered = merge(this.#ordered, added.sort(inOrder));
      added = [];
      dropped.clear();
    };

    await inSlices(changes, ({ type, key, row: title }) => {
      const known = this.#byId.get(key);
      if (known && type === "update" && hasSameWords(known.title, title)) {
        known.title = title;
        return;
      }
      if (known) {
        dropped.add(known);
        countWords(this.#vocabulary, known.words, -1);
      }
      if (type === "delete") this.#byId.delete(key);
      else {
        const entry = entryOf(title);
        this.#byId.set(key, entry);
        added.push(entry);
        countWords(this.#vocabulary, entry.words, 1);
      }
      if (added.length === ENTRIES_PER_MERGE) settle();
    });
    settle();
  }

  /** A catalogue that is still arriving changes too often to pack ahead, so a search of it packs it. */
  async #pack(whole: boolean): Promise<void> {
    if (this.#packed.entries !== this.#ordered) this.#packed = new PackedEntries(this.#ordered);
    while (whole && !this.#packed.isPacked) {
      this.#packed.packBlock();
      if (!this.#packed.isPacked) await nextTask();
    }
  }

  #searchable(whole: boolean): Searchable {
    const entries = this.#packed;
    return { whole, search: (text, limit, keep) => match(entries, this.#vocabulary, text, limit, keep) };
  }
}

/** Visits every item, and lets the page run between slices. */
async function inSlices<Item>(items: Iterable<Item>, visit: (item: Item) => void): Promise<void> {
  let deadline = performance.now() + SLICE_MS;
  let count = 0;
  for (const item of items) {
    visit(item);
    if (++count % ROWS_BETWEEN_LOOKS_AT_THE_CLOCK !== 0 || performance.now() < deadline) continue;
    await nextTask();
    deadline = performance.now() + SLICE_MS;
  }
}

/** A timer would be held back for a second at a time in a hidden tab. */
function nextTask(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

/** Places a few ordered entries among many, comparing only as much as a binary search must. */
function merge(many: readonly Entry[], few: readonly Entry[]): Entry[] {
  const merged = new Array<Entry>(many.length + few.length);
  let [from, to] = [0, 0];
  const copyUpTo = (end: number): void => {
    while (from < end) merged[to++] = many[from++] as Entry;
  };
  for (const entry of few) {
    let [low, high] = [from, many.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (inOrder(many[middle] as Entry, entry) < 0) low = middle + 1;
      else high = middle;
    }
    copyUpTo(low);
    merged[to++] = entry;
  }
  copyUpTo(many.length);
  return merged;
}
