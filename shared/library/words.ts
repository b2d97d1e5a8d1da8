// One notion of a word for the searches and the import. Stored keys are made from it, so it must not change.

/** Letters that Unicode does not take apart into a base and an accent. */
const PLAIN: Record<string, string> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  þ: "th",
  ħ: "h",
  ı: "i",
  ς: "σ",
};

/** Chinese and Japanese put no space between words, so each of their characters counts as one. */
const WORD = /[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]|(?:(?![\p{sc=Han}\p{sc=Hira}\p{sc=Kana}])[\p{L}\p{N}])+/gu;
const APOSTROPHE = /['’ʼ]/g;
const LONGEST_WORD = 40;

/** Lower case, with no accents. */
export function fold(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.toLowerCase();
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{M}/gu, "")
    .replace(/[ßæœøłđðþħıς]/g, (letter) => PLAIN[letter] ?? letter);
}

/** The folded words of a text, in order. A search matches a title that has a word starting with each. */
export function wordsOf(text: string): string[] {
  const words = fold(text).replace(APOSTROPHE, " ").match(WORD) ?? [];
  return words.map((word) => (word.length > LONGEST_WORD ? [...word].slice(0, LONGEST_WORD).join("") : word));
}

/** The words that a text is found by: "Alice's" by `alice` and by `alices`. */
export function indexWordsOf(text: string): string[] {
  const joined = text.replace(APOSTROPHE, "");
  return [...new Set(joined === text ? wordsOf(text) : [...wordsOf(text), ...wordsOf(joined)])];
}
