import type { Title } from "../../../../shared/library/catalogue.ts";
import { indexWordsOf, wordsOf } from "../../../../shared/library/words.ts";

/** A title, with its text folded once so that a search only compares. */
export interface Entry {
  title: Title;
  /** The title's words, which order the catalogue. */
  readonly key: string;
  /** All the words that it is found by, each between spaces. */
  readonly words: string;
  readonly initials: number;
}

export interface Matches {
  titles: Title[];
  total: number;
}

/** Whether a search may give this title. */
export type TitleFilter = (title: Title) => boolean;

const TYPED_ISBN = /^\s*97[89][\d -]+$/;

/** A bit for each word's first letter. One comparison then rules out most titles. */
function initialsOf(words: readonly string[]): number {
  return words.reduce((bits, word) => bits | (1 << (word.charCodeAt(0) % 31)), 0);
}

export function entryOf(title: Title): Entry {
  const words = indexWordsOf(`${title.title} ${title.author} ${title.isbn ?? ""}`);
  const key = wordsOf(title.title).join(" ");
  return { title, key, words: ["", ...words, ""].join(" "), initials: initialsOf(words) };
}

export function hasSameWords(one: Title, other: Title): boolean {
  return one.title === other.title && one.author === other.author && one.isbn === other.isbn;
}

export function inOrder(one: Entry, other: Entry): number {
  if (one.key !== other.key) return one.key < other.key ? -1 : 1;
  return one.title.id < other.title.id ? -1 : 1;
}

/** The titles that have a word starting with each word of `text`: the closest first, then as in `entries`. */
export function match(all: readonly Entry[], text: string, limit: number, keep?: TitleFilter): Matches {
  const entries = keep ? all.filter(({ title }) => keep(title)) : all;
  if (text.trim() === "") {
    return { titles: entries.slice(0, limit).map(({ title }) => title), total: entries.length };
  }
  const words = wordsOf(TYPED_ISBN.test(text) ? text.replace(/\D/g, "") : text);
  if (words.length === 0) return { titles: [], total: 0 };
  const initials = initialsOf(words);
  const starts = [...new Set(words)].map((word) => ` ${word}`);
  const closenessOf = closenessTo(words.join(" "));
  const groups: Title[][] = [[], [], [], []];
  let total = 0;
  for (const entry of entries) {
    if ((entry.initials & initials) !== initials || !hasAll(entry.words, starts)) continue;
    total += 1;
    const group = groups[closenessOf(entry)] as Title[];
    if (group.length < limit) group.push(entry.title);
  }
  return { titles: groups.flat().slice(0, limit), total };
}

/** As the server ranks: titles that start with the words, then whole words, then a title's start, then the rest. */
function closenessTo(phrase: string): (entry: Entry) => number {
  const whole = ` ${phrase} `;
  return ({ key, words }) => {
    const begins = key.startsWith(phrase);
    if (begins && (key[phrase.length] ?? " ") === " ") return 0;
    if (words.includes(whole)) return 1;
    return begins ? 2 : 3;
  };
}

function hasAll(words: string, parts: readonly string[]): boolean {
  for (const part of parts) if (!words.includes(part)) return false;
  return true;
}
