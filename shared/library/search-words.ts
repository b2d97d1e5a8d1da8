// How a title and a search are cut into words. The server stores `searchTextOf`, so a change to it needs a migration.

import { wordsOf } from "./words.ts";

/**
 * Thai, Lao, Burmese and Khmer put no space between words, or an invisible one (U+200B), and write vowels as marks,
 * which `fold` would drop. A run starts with a letter: a mark on its own was typed on the wrong keyboard layout.
 */
const UNSPACED_RUN =
  /(?![\p{M}\u200b])([\u0e01-\u0e3a\u0e40-\u0e4e\u0e81-\u0edf\u1000-\u103f\u1050-\u109d\u1780-\u17d3\u200b]+)/u;
const TONE_MARK = /[\u0e47-\u0e4c\u0ec8-\u0ecc]/g;

/** Latin, Greek or Cyrillic, with no "&". Most titles are, and skipping the other scripts' steps cuts their cost by a third. */
const EUROPEAN_TEXT = /^[ -%'-\u052f‘-”]*$/;

/** Letters that Arabic and Persian writers use in place of one another. */
const USUAL_FORM: Record<string, string> = { ٱ: "ا", ة: "ه", ى: "ي", ی: "ي", ک: "ك", "&": " and " };

/** Stands before initials that were made from full forenames, so that `it` alone does not find Ivan T. Smith. */
export const INITIALS = "·";

export const isUnspaced = (word: string): boolean => UNSPACED_RUN.test(word);

/** Whether a slip in it can be mended, and whether it can be what a slip meant. A number never is. */
export const isSpelt = (word: string): boolean =>
  !/[\p{N}^|·\u{10000}-\u{10ffff}]/u.test(word) && !isUnspaced(word);

export function searchWordsOf(text: string): string[] {
  if (EUROPEAN_TEXT.test(text)) return wordsOf(text);
  return text
    .replaceAll("\u0640", "")
    .split(UNSPACED_RUN)
    .flatMap((part, index) =>
      index % 2
        ? part.replaceAll("\u200b", "").normalize("NFKD").slice(0, 200)
        : wordsOf(
            part
              .normalize("NFKD")
              .replace(/[ٱةىیک&]/g, (letter) => USUAL_FORM[letter] as string)
              .replace(/[٠-٩۰-۹]/g, (digit) => `${digit.charCodeAt(0) % 16}`),
          ),
    );
}

/** Arabic writes "the" as part of its word. */
export const withoutArticle = (word: string): string =>
  word.startsWith("ال") && word.length > 3 && word !== "الله" ? word.slice(2) : word;

/** Every three letters in a row. They need no dictionary, so each browser and server cuts a title alike. */
export function fragmentsOf(run: string): string[] {
  const letters = run.replace(TONE_MARK, "").match(/\P{M}\p{M}{0,4}/gu) ?? [];
  return letters.map((_, at) => letters.slice(at, at + 3).join(""));
}

/** `ts` for "T. S." */
export function initialsIn(words: readonly string[]): string[] {
  const runs = words.join(" ").match(/(?<!\S)[a-zа-я]( [a-zа-я](?!\S)){1,9}/g) ?? [];
  return runs.map((run) => run.replaceAll(" ", ""));
}

function forenameInitials(name: string): string[] {
  const afterComma = name.split(",")[1];
  const forenames = afterComma ? wordsOf(afterComma) : wordsOf(name).slice(0, -1);
  const initials = forenames.map((word) => word[0]).join("");
  return /^[a-zа-я]{2,4}$/.test(initials) ? [INITIALS + initials] : [];
}

function arabicAndUnspacedForms(words: readonly string[]): string[] {
  return [
    ...words,
    // "And the", "with the", "like the" and "for the".
    ...words.map((word) => word.replace(/^(و?[وبك]ال|و?لل)(?=..)/, "")),
    ...fragmentsOf(words.filter(isUnspaced).join("")),
  ];
}

/** `^ the title's words | the author's words, the ISBN and other forms of them all |` */
export function searchTextOf(book: { title: string; author: string; isbn?: string | null }): string {
  const [title, author] = [searchWordsOf(book.title), searchWordsOf(`${book.author} ${book.isbn ?? ""}`)];
  const inOrder = ["^", ...title, "|", ...author].map(withoutArticle);
  const text = `${book.title} ${book.author}`;
  const joined = text.replace(/['’ʼ\u200b]|(?<=\p{L})-/gu, "");
  const otherForms = new Set([
    ...(EUROPEAN_TEXT.test(text) ? [] : arabicAndUnspacedForms([...title, ...author])),
    ...(joined === text ? [] : [text.replace(/['’ʼ]/g, ""), joined].flatMap(searchWordsOf)),
    ...initialsIn(title),
    ...initialsIn(author),
    ...book.author.split(";").flatMap(forenameInitials),
  ]);
  for (const word of inOrder) otherForms.delete(word);
  return [...inOrder, ...otherForms, "|"].join(" ");
}

/** How many titles have each word. */
export type Vocabulary = Map<string, number>;

/** Counts a title's words in, or with -1 out. */
export function countWords(vocabulary: Vocabulary, searchText: string, change: 1 | -1): void {
  for (const word of new Set(searchText.split(" "))) {
    const before = vocabulary.get(word);
    if (before === undefined && !isSpelt(word)) continue;
    const titles = (before ?? 0) + change;
    if (titles === 0) vocabulary.delete(word);
    else vocabulary.set(word, titles);
  }
}
