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
import type { Entry, PackedEntries } from "./packed-entries.ts";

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
  all: PackedEntries,
  vocabulary: Vocabulary,
  text: string,
  limit: number,
  keep?: TitleFilter,
): Matches {
  const words = typedWordsOf(text);
  const typed = readingOf(words);
  const titleAt = (place: number): Title => (all.entries[place] as Entry).title;
  const listed = (places: number[], reading?: Reading): Matches => {
    const kept = keep ? places.filter((place) => keep(titleAt(place))) : places;
    const first = (reading ? closestFirst(all, kept, reading, limit) : kept).slice(0, limit);
    return { titles: first.map(titleAt), total: kept.length };
  };
  if (text.trim() === "") return listed(all.entries.map((_, place) => place));
  while (!all.isPacked) all.packBlock();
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

/** The places of the entries that have every term. */
function findBy({ texts, initials, starts }: PackedEntries, { terms }: Reading): number[] {
  if (terms.length === 0) return [];
  const tests = terms.map(({ forms, whole }) => ({
    initials: bitsOf(
      forms.filter(({ length }) => length < 3),
      1,
    ),
    starts: bitsOf(forms, 3),
    pattern: new RegExp(` (?:${forms.join("|")})${whole ? " " : ""}`),
  }));
  const hasEveryTerm = (place: number): boolean => {
    for (const test of tests) {
      if (!((initials[place] as number) & test.initials || (starts[place] as number) & test.starts))
        return false;
    }
    for (const { pattern } of tests) if (!pattern.test(texts[place] as string)) return false;
    return true;
  };
  const found: number[] = [];
  for (let place = 0; place < texts.length; place++) if (hasEveryTerm(place)) found.push(place);
  return found;
}

function holds(words: string, part: string): boolean {
  if (part[0] !== "^") return words.includes(part);
  // One letter rules out most titles, and costs far less than `startsWith`.
  const last = part.length - 1;
  return words.charCodeAt(last) === part.charCodeAt(last) && words.startsWith(part);
}

/** In the order that `Reading` describes, and then as given. Only the first `limit` are sure to be there. */
function closestFirst(
  { texts }: PackedEntries,
  places: number[],
  { phrases, hints }: Reading,
  limit: number,
): number[] {
  const parts = [...phrases.flatMap((phrase) => [...openingsOf(phrase), ` ${phrase} `]), ...hints, ""];
  const groups = parts.map((): number[] => []);
  for (const place of places) {
    let rank = 0;
    while (rank < parts.length && !holds(texts[place] as string, parts[rank] as string)) rank += 1;
    if (rank === parts.length) continue;
    // Once a group is full, no later title can be shown from it or from those after it.
    if (groups[rank]?.push(place) === limit) parts.length = rank;
  }
  return groups.flat();
}
