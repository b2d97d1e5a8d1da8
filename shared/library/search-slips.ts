// What a search that finds nothing may have meant, for the server and the device alike.

import { phraseOf, type Reading, readingOf } from "./search-reading.ts";
import { isSpelt, type Vocabulary } from "./search-words.ts";

// These bound what a search can cost.
const MOST_SUSPECTS = 3;
const MOST_SPELLINGS = 20;
const MOST_PHRASES = 6;

/** People add these to a title that lacks them, as in "the Dracula by Stoker". */
const FILLERS = ["the", "a", "an", "by"];

/** The words that may hold a slip, the rarest first. "Henry VIII" is never "Henry VII". */
export function suspectsAmong(words: readonly string[], vocabulary: Vocabulary): string[] {
  return [...new Set(words)]
    .filter((word) => word.length > 2 && isSpelt(word) && !/^[ivx]+$/.test(word))
    .sort((one, other) => (vocabulary.get(one) ?? 0) - (vocabulary.get(other) ?? 0))
    .slice(0, MOST_SUSPECTS);
}

export const slipsAllowedIn = (typed: string): number => (typed.length < 8 ? 1 : 2);

/** Its first three letters, less one. Two words share a pair unless they differ twice in those letters. */
export function pairsOf([first = "", second = "", third = ""]: string): string[] {
  return [first + second, first + third, second + third];
}

/** Letters added, dropped, changed or swapped from `typed` to each start of `word`, by that start's length. */
function slipsTo(typed: string, word: string): number[] {
  let earlier: number[] = [];
  let last = Array.from({ length: word.length + 1 }, (_, length) => length);
  for (let at = 0; at < typed.length; at++) {
    const next = [at + 1];
    for (let to = 0; to < word.length; to++) {
      const swapped = typed[at] === word[to - 1] && typed[at - 1] === word[to];
      next.push(
        Math.min(
          (last[to] as number) + (typed[at] === word[to] ? 0 : 1),
          (last[to + 1] as number) + 1,
          (next[to] as number) + 1,
          swapped ? (earlier[to - 1] as number) + 1 : Infinity,
        ),
      );
    }
    [earlier, last] = [last, next];
  }
  return last;
}

/** What `typed`, one of a search's `words`, may have meant: those the fewest slips away, the likeliest first. */
function spellingsOf(typed: string, words: readonly string[], vocabulary: Vocabulary): string[] {
  const mayBeUnfinished = typed === words.at(-1) && typed.length > 3;
  const isVague = typed.length === 3 && words.length === 1;
  const letters = [...new Set(typed)];
  const sharesPair = new RegExp(
    pairsOf(typed)
      .map(([one, next]) => `^.?${one}${next}|^${one}.${next}`)
      .join("|"),
  );
  let fewest = slipsAllowedIn(typed);
  let found: [word: string, likelihood: number][] = [];
  vocabulary.forEach((titles, word) => {
    const longer = word.length - typed.length;
    if (longer < -fewest || (longer > fewest && !mayBeUnfinished)) return;
    if (!sharesPair.test(word) || word.startsWith(typed)) return;
    const missing = letters.filter((letter) => !word.includes(letter)).length;
    if (missing > fewest) return;
    const slips = slipsTo(typed, word.slice(0, typed.length + fewest));
    const whole = slips[word.length] ?? Infinity;
    const count = mayBeUnfinished ? Math.min(...slips) : whole;
    // Letters that are swapped or doubled: the commonest slips, and all that a vague search is forgiven.
    const sameLetters = missing === 0 && [...word].every((letter) => typed.includes(letter));
    if (count > fewest || (isVague && !sameLetters)) return;
    if (count < fewest) [fewest, found] = [count, []];
    // A common word is likelier, as is a whole one, and people seldom get the first letter wrong.
    const odds = (sameLetters ? 30 : 1) * (count === whole ? 10 : 1) * (word[0] === typed[0] ? 5 : 1);
    found.push([word, titles * odds]);
  });
  found.sort(([one, odds], [other, otherOdds]) => otherOdds - odds || (one < other ? -1 : 1));
  return found.slice(0, MOST_SPELLINGS).map(([word]) => word);
}

/** The likeliest two ways to cut `harrypotter` into words, of which the last may be unfinished. */
function cutsOf(typed: string, vocabulary: Vocabulary): string[][] {
  type Cut = { words: string[]; odds: number };
  const likeliest = (cuts: Cut[]): Cut[] => cuts.sort((one, other) => other.odds - one.odds);
  const best: (Cut | undefined)[] = [{ words: [], odds: 1 }];
  let cuts: Cut[] = [];
  for (let end = 1; end <= typed.length; end++) {
    cuts = best.flatMap((cut, start) => {
      const word = typed.slice(start, end);
      // A cut is as likely as its words are common. An unfinished word counts as rarer the longer it is.
      const titles = vocabulary.get(word) ?? (start > 0 && end === typed.length ? 0.1 ** word.length : 0);
      return cut && titles ? { words: [...cut.words, word], odds: (cut.odds * titles) / 1e5 } : [];
    });
    best.push(likeliest(cuts)[0]);
  }
  // Scraps of a letter or two would match almost anything.
  return cuts
    .map(({ words }) => words)
    .filter(({ length }) => length > 1 && length * 2.5 < typed.length)
    .slice(0, 2);
}

function startsAWord(typed: string, vocabulary: Vocabulary): boolean {
  if (vocabulary.has(typed)) return true;
  for (const word of vocabulary.keys()) if (word.startsWith(typed)) return true;
  return false;
}

/** `mockingbird` for "mocking bird". */
export const joinedPairsOf = (words: readonly string[]): string[] =>
  words.slice(1).map((word, at) => words[at] + word);

function respelt(words: readonly string[], meant: Map<string, string[]>): Reading {
  const phrases = Array.from({ length: MOST_PHRASES }, (_, choice) =>
    phraseOf(words.map((word) => meant.get(word)?.[choice] ?? meant.get(word)?.[0] ?? word)),
  );
  return { ...readingOf(words, meant), phrases: [...new Set(phrases)] };
}

/**
 * The readings to try in turn, until one finds something. Of `vocabulary` it reads the words themselves, each
 * joined to the next, and for each suspect its parts and the words that share a pair with it.
 */
export function* nearReadingsOf(words: readonly string[], vocabulary: Vocabulary): Generator<Reading> {
  const replacing = (at: number, count: number, others: string[]): Reading =>
    readingOf([...words.slice(0, at), ...others, ...words.slice(at + count)]);
  const joined = joinedPairsOf(words);
  const gap = joined.findIndex((word) => vocabulary.has(word));
  if (gap >= 0) yield replacing(gap, 2, [joined[gap] as string]);

  const suspects = suspectsAmong(words, vocabulary);
  const unknown = suspects.filter((typed) => !startsAWord(typed, vocabulary));
  const meant = new Map(unknown.map((word) => [word, spellingsOf(word, words, vocabulary)]));
  const canMend = [...meant.values()].every(({ length }) => length > 0);
  if (canMend && meant.size > 0) yield respelt(words, meant);
  const plain = words.filter((word) => !FILLERS.includes(word));
  if (canMend && plain.length > 0 && plain.length < words.length) yield respelt(plain, meant);
  for (const word of unknown.slice(0, 1)) {
    for (const parts of cutsOf(word, vocabulary)) yield replacing(words.indexOf(word), 1, parts);
  }
  // A slip can make another real word, so the known words are doubted too, one at a time.
  for (const word of canMend ? suspects : []) {
    const spellings = meant.has(word) ? [] : spellingsOf(word, words, vocabulary);
    if (spellings.length > 0) yield respelt(words, new Map([...meant, [word, spellings]]));
  }
}
