// A title's shelf is free text: a section such as "Fiction", or a call number such as "823.8 DIC". Whoever counts
// names the shelf in hand, and this tells which titles belong there. A wrong "yes" would call a whole section
// missing, so "Science" does not take in "Science fiction", and "Ages 5-7" is a name, not a range.

/** A title's shelf, ready to be compared many times. */
export interface Shelfmark {
  written: string;
  folded: string;
}

const DASH = String.raw`\s*(?:-|–|—|\sto\s)\s*`;
const DEWEY = String.raw`\d{3}(?:\.\d+)?`;
const NUMBER_RANGE = new RegExp(`^(\\D*)(${DEWEY})${DASH}(?:\\1)?(${DEWEY})$`);
const LETTER_RANGE = new RegExp(`^(.+ )(\\p{L})${DASH}(?:\\1)?(\\p{L})$`, "u");
/** As in "F", "REF", "823.8" or "Bay 2": whatever follows is a place within it. */
const CODE = /\d|^\p{Lu}{1,3}$/u;
/** What follows a section's name in a call number: a class number, or the start of the author's name. */
const CALL_NUMBER_TAIL = /^[\s/:,-]+(\d{3}.*|\p{Lu}{1,3})$/u;

export function shelfmarkOf(shelf: string): Shelfmark {
  const written = shelf.normalize("NFKC").trim().replace(/\s+/g, " ");
  return { written, folded: written.toLowerCase() };
}

function isWithin(name: string, { written, folded }: Shelfmark): boolean {
  if (!folded.startsWith(name)) return false;
  const [head, tail] = [written.slice(0, name.length), written.slice(name.length)];
  if (tail === "" || (/\d{3}\.\d*$/.test(head) && /^\d/.test(tail))) return true;
  return CODE.test(head) ? /^[^\p{L}\p{N}]/u.test(tail) : CALL_NUMBER_TAIL.test(tail);
}

/** Gives the test of whether a title belongs on the shelf in hand: a name, a start such as "823", or a range. */
export function belongsOn(inHand: string): (shelf: Shelfmark) => boolean {
  const name = shelfmarkOf(inHand).folded;
  if (name === "") return () => false;
  const [, section = "", from, to] = NUMBER_RANGE.exec(name) ?? LETTER_RANGE.exec(name) ?? [];
  if (from === undefined || to === undefined) return (shelf) => isWithin(name, shelf);

  const isPlace = /\d/.test(from) ? /^\d{3}(?!\d)/ : /^\p{L}/u;
  return (shelf) => {
    if (isWithin(name, shelf)) return true;
    if (!shelf.folded.startsWith(section)) return false;
    // Class numbers are decimals, so they sort as text. Without its accent, "Émile" is under E.
    const place = shelf.folded.slice(section.length).normalize("NFD");
    return isPlace.test(place) && place >= from && place.slice(0, to.length) <= to;
  };
}

/** A shelf to offer for this title: "800-899" for "823.8 DIC", and "F" for "F DIC". */
export function sectionOf(shelf: string): string {
  const { written } = shelfmarkOf(shelf);
  const [, before, hundreds] = /^(|\p{Lu}{1,3} ?)(\d)\d\d(?![\d–-])/u.exec(written) ?? [];
  if (hundreds) return `${before}${hundreds}00-${hundreds}99`;
  return /^(\p{Lu}{1,3}(?= \p{L})|.+(?= \p{Lu}{3}$))/u.exec(written)?.[0] ?? written;
}

const inTextOrder = new Intl.Collator(undefined, { numeric: true }).compare;

/** "Bay 2" comes before "Bay 10", but 823.12 before 823.8. What has no shelf comes last. */
export function inShelfOrder(a: string, b: string): number {
  const padded = (shelf: string): string =>
    shelf.replace(/(\d{3})(?:\.(\d+))?/, (_, whole, fraction = "") => `${whole}.${fraction.padEnd(12, "0")}`);
  return Number(a === "") - Number(b === "") || inTextOrder(padded(a), padded(b));
}
