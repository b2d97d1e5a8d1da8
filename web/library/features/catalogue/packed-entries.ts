import type { Title } from "../../../../shared/library/catalogue.ts";

/** A title, with its text folded once so that a search only compares. */
export interface Entry {
  title: Title;
  /** The title's words, which order the catalogue. */
  readonly key: string;
  /** Its search text: all the words that it is found by, each between spaces. */
  words: string;
  /** A bit for each of its words, by their first letter and by their first three. */
  readonly initials: number;
  readonly starts: number;
}

const BLOCK_ENTRIES = 4096;

/**
 * What a search reads of each entry, side by side in memory and in the entries' order. Read from entries all over
 * the heap, a letter that most of 100,000 titles have takes nearly twice as long.
 */
export class PackedEntries {
  readonly entries: readonly Entry[];
  readonly texts: string[] = [];
  readonly initials: Int32Array;
  readonly starts: Int32Array;

  constructor(entries: readonly Entry[]) {
    this.entries = entries;
    this.initials = new Int32Array(entries.length);
    this.starts = new Int32Array(entries.length);
  }

  get isPacked(): boolean {
    return this.texts.length === this.entries.length;
  }

  packBlock(): void {
    const block = this.entries.slice(this.texts.length, this.texts.length + BLOCK_ENTRIES);
    const joined = block.map(({ words }) => words).join("");
    let start = 0;
    for (const entry of block) {
      // A slice points into the joined text. The entry takes it too, so that no text is held twice.
      entry.words = joined.slice(start, start + entry.words.length);
      start += entry.words.length;
      this.initials[this.texts.length] = entry.initials;
      this.starts[this.texts.length] = entry.starts;
      this.texts.push(entry.words);
    }
  }
}
