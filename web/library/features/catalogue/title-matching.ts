import type { Title } from "../../../../shared/library/catalogue.ts";
import {
  openingsOf,
  type Reading,
  readingOf,
  typedWordsOf,
} from "../../../../shared/library/search-reading.ts";
import { nearReadingsOf } from "../../../../shared/library/search-slips.ts";
import { searchTextOf, type Vocabulary } from "../../../../shared/library/search-words.ts";
import { wordsOf } from "../../../../shared/library/words.ts";

/** A title, with its text folded once so that a search only compares. */
export interface Entry {
  title: Title;
  /** The title's words, which order the catalogue. */
  readonly key: string;
  /** Its search text: all the words that it is found by, each between spaces. */
  readonly words: string;
  /** `bitsOf` its words, by their first letter and by their first three. */
  readonly initials: number;
  readonly starts: number;
}

export interface Matches {
  titles: Title[];
  total: number;
  /** Nothing matches the words as they were typed. These titles match what they may have meant. */
  near?: true;
}

/** Whether a search may give this title. */
export type TitleFilter = (title: Title) => boolean;

/** A bit for each word's first few letters. One comparison then rules out most titles, with no look at their text. */
function bitsOf(words: readonly string[], letters: number): number {
  let bits = 0;
  for (const word of words) {
    let hash = 0;
    for (let at = 0; at < letters; at++) hash = hash * 37 + word.charCodeAt(at);
    if (hash) bits |= 1 << (hash % 29);
  }
  return bits;
}

export function entryOf(title: Title): Entry {
  const words = searchTextOf(title);
  const list = words.split(" ").filter((word) => word !== "^" && word !== "|");
  return {
    title,
    key: wordsOf(title.title).join(" "),
    words,
    initials: bitsOf(list, 1),
    starts: bitsOf(list, 3),
  };
}

export function hasSameWords(one: Title, other: Title): boolean {
  return one.title === other.title && one.author === other.author && one.isbn === other.isbn;
}

export function inOrder(one: Entry, other: Entry): number {
  if (one.key !== other.key) return one.key < other.key ? -1 : 1;
  return one.title.id < other.title.id ? -1 : 1;
}

/**
 * By the words as typed or, where they find nothing, by the first near reading that finds something. `keep` comes
 * last, so a title that it leaves out is never replaced by others that are spelt like it.
 */
export function match(
  all: readonly Entry[],
  vocabulary: Vocabulary,
  text: string,
  limit: number,
  keep?: TitleFilter,
): Matches {
  const words = typedWordsOf(text);
  const typed = readingOf(words);
  const listed = (entries: readonly Entry[], reading?: Reading): Matches => {
    const kept = keep ? entries.filter(({ title }) => keep(title)) : entries;
    const first = (reading ? closestFirst(kept, reading, limit) : kept).slice(0, limit);
    return { titles: first.map(({ title }) => title), total: kept.length };
  };
  if (text.trim() === "") return listed(all);
  const exact = findBy(all, typed);
  if (exact.length > 0) return listed(exact, typed);
  for (const reading of nearReadingsOf(words, vocabulary)) {
    const found = findBy(all, reading);
    if (found.length === 0) continue;
    const matches = listed(found, reading);
    return matches.total > 0 ? { ...matches, near: true } : matches;
  }
  return listed([]);
}

/** The entries' bits side by side, which are read several times faster than from entries all over the heap. */
const packedBits = new WeakMap<readonly Entry[], Int32Array>();

function pack(all: readonly Entry[]): Int32Array {
  const bits = new Int32Array(all.length * 2);
  all.forEach(({ initials, starts }, at) => {
    bits[at * 2] = initials;
    bits[at * 2 + 1] = starts;
  });
  packedBits.set(all, bits);
  return bits;
}

function findBy(all: readonly Entry[], { terms }: Reading): Entry[] {
  if (terms.length === 0) return [];
  const bits = packedBits.get(all) ?? pack(all);
  const tests = terms.map(({ forms, whole }) => ({
    initials: bitsOf(
      forms.filter(({ length }) => length < 3),
      1,
    ),
    starts: bitsOf(forms, 3),
    pattern: new RegExp(` (?:${forms.join("|")})${whole ? " " : ""}`),
  }));
  return all.filter((entry, at) => {
    for (const { initials, starts } of tests) {
      if (!((bits[at * 2] as number) & initials || (bits[at * 2 + 1] as number) & starts)) return false;
    }
    for (const { pattern } of tests) if (!pattern.test(entry.words)) return false;
    return true;
  });
}

/** In the order that `Reading` describes, and then as given. Only the first `limit` are sure to be there. */
function closestFirst(entries: readonly Entry[], { phrases, hints }: Reading, limit: number): Entry[] {
  const parts = [...phrases.flatMap((phrase) => [...openingsOf(phrase), ` ${phrase} `]), ...hints, ""];
  const groups = parts.map((): Entry[] => []);
  for (const entry of entries) {
    const { words } = entry;
    const rank = parts.findIndex((part) => (part[0] === "^" ? words.startsWith(part) : words.includes(part)));
    // Once a group is full, no later title can be shown from it or from those after it.
    if (groups[rank]?.push(entry) === limit) parts.length = rank;
  }
  return groups.flat();
}
