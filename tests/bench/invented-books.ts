export interface InventedBook {
  title: string;
  author: string;
  isbn: string;
}

const ONSETS = "b b br c c ch d d f g gr h h j k l l m m m n p p qu r r s s sh st t t th tr v w w z".split(
  " ",
);
const VOWELS = "a a a e e e é i i o o u ea ou y".split(" ");
const CODAS = ",,,,,n,n,r,r,l,s,t,m,ck,nd,ng".split(",");

/**
 * The same books at each call. As in a real catalogue, a few words and authors are very common and most are rare,
 * so that a first letter matches a large part of it and most words are one slip from several others.
 */
export function inventBooks(count: number): InventedBook[] {
  let seed = 1;
  const random = (): number => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed / 2_147_483_647;
  };
  const some = (least: number, most: number, make: () => string): string[] =>
    Array.from({ length: least + Math.floor(random() * (most - least + 1)) }, make);
  const pick = (items: string[], skew = 1): string => items[Math.floor(random() ** skew * items.length)];
  const invent = (): string => some(1, 3, () => pick(ONSETS) + pick(VOWELS) + pick(CODAS)).join("");
  const words = some(70_000, 70_000, invent);
  const word = (): string => pick(random() < 0.35 ? ["the", "of", "and", "a", "in"] : words, 3);
  const forenames = some(3000, 3000, invent);
  const authors = some(40_000, 40_000, () => `${pick(forenames, 3)} ${invent()}`);

  return Array.from({ length: count }, (_, at) => {
    const digits = `9781${`${(at * 7919) % 1e8}`.padStart(8, "0")}`;
    const sum = [...digits].reduce((sum, digit, place) => sum + Number(digit) * (place % 2 ? 3 : 1), 0);
    const title = [...some(1, 6, word), pick(words)].join(" ");
    return { title, author: pick(authors, 2), isbn: digits + ((10 - (sum % 10)) % 10) };
  });
}

/** Searches that cost the most: very many matches, very many words, or every near reading tried in vain. */
export const COSTLY_SEARCHES = [
  "teh",
  "theo",
  "the adn of",
  "a b c d e f g h i j k l m n o p",
  "mare sare tare bare care the of and",
  "maresterinton sharenterminal tranderestoring",
  "theofandtheofandtheinandtheof",
];

/** The title's first and last words and its author, with two letters swapped in the longest of them. */
export function mistyped({ title, author }: InventedBook): string {
  const words = `${title.replace(/ .* /, " ")} ${author}`.replaceAll("é", "e").split(" ");
  const longest = words.reduce((one, other) => (other.length > one.length ? other : one));
  return words.map((word) => (word === longest ? word.replace(/(..)(.)(.)/, "$1$3$2") : word)).join(" ");
}
