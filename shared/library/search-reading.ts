// What a search asks for and how its results are ordered, for the server and the device alike.

import {
  fragmentsOf,
  INITIALS,
  initialsIn,
  isUnspaced,
  searchWordsOf,
  withoutArticle,
} from "./search-words.ts";

/** A title must have a word that starts with one of the forms or, if `whole`, is one. */
export interface Term {
  forms: string[];
  whole?: boolean;
}

/** One way to read what was typed. */
export interface Reading {
  terms: Term[];
  /** Titles that hold an earlier phrase come first. There is at least one. */
  phrases: string[];
  /** The same for parts of a title's search text, among the titles that hold no phrase. */
  hints: string[];
}

/** Bounds what a search can cost. Numbers and the longest words are kept, since they narrow it most. */
const MOST_TERMS = 12;

/** How the search text of a title that holds the phrase may start, the closest first. */
export function openingsOf(phrase: string): string[] {
  return [`^ ${phrase} |`, `^ the ${phrase} |`, `^ ${phrase} `, `^ the ${phrase} `];
}

export const phraseOf = (words: readonly string[]): string => words.map(withoutArticle).join(" ");

function isIsbn10(code: string): boolean {
  const sum = [...code].reduce((sum, digit, at) => sum + (10 - at) * (digit === "x" ? 10 : Number(digit)), 0);
  return /^\d{9}[\dx]$/.test(code) && sum % 11 === 0;
}

/** The words of a search. An ISBN is one, however it is spaced. */
export function typedWordsOf(text: string): string[] {
  const words = searchWordsOf(text);
  const code = words.join("").replace(/^isbn(1[03](?=.{10}$|.{13}$))?/, "");
  return isIsbn10(code) || /^97[89]\d+$/.test(code) ? [code] : words;
}

/** `meant` gives the words to look for in place of a mistyped one. */
export function readingOf(words: readonly string[], meant?: ReadonlyMap<string, string[]>): Reading {
  const initials = initialsIn(words);
  const termsOf = (word: string): Term[] => {
    const mended = meant?.get(word);
    if (mended) return [{ forms: mended, whole: true }];
    if (isUnspaced(word)) {
      const fragments = fragmentsOf(word);
      return fragments.slice(0, Math.max(1, fragments.length - 2)).map((form) => ({ forms: [form] }));
    }
    const forms = [word, withoutArticle(word)];
    if (isIsbn10(word)) forms.push(`978${word.slice(0, 9)}`);
    if (word.length === 1) forms.push(...initials.filter((run) => run.includes(word)).slice(0, 1));
    else if (word.length < 5 && words.length > 1) forms.push(INITIALS + word);
    return [{ forms: [...new Set(forms)] }];
  };
  const weightOf = ({ forms: [form = ""], whole }: Term): number =>
    whole || /\d/.test(form) ? 99 : form.length;
  // "&" is read as "and", which a title in another language lacks.
  const needed = words.filter((word, at) => word !== "and" || at === words.length - 1);
  const terms = [...new Set(needed)].flatMap(termsOf).sort((one, other) => weightOf(other) - weightOf(one));

  const phrase = phraseOf(words);
  const names = [...initials, ...words.filter((word) => words.length > 1 && /^[^aeiou\d]{2,3}$/.test(word))];
  const hints = names.slice(0, 1).flatMap((name) => [` ${name} `, `${INITIALS + name} `]);
  return {
    terms: terms.slice(0, MOST_TERMS),
    phrases: [phrase],
    hints: [`^ ${phrase}`, ...(isUnspaced(phrase) ? [phrase] : hints)],
  };
}
