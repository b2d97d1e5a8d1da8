import type { Title } from "../../../../shared/library/catalogue.ts";
import type { Member } from "../../../../shared/library/members.ts";
import { sortedBy } from "../row-table.ts";
import { inTextOrder, type Records, remainingCopiesOf } from "../staff/records.ts";

export interface Sticker {
  code: string;
  /** A title, or a member's name. */
  name: string;
  author?: string;
  /** A title's shelf, or a member's group. Empty where there is none. */
  place: string;
}

/** More than this are hard to choose from. */
const MOST_SECTIONS = 200;

/** Where each book has a shelf mark of its own, such as `823.7 AUS`, a section is all that start alike. */
const SECTION_NAMERS: readonly ((place: string) => string)[] = [
  (place) => place,
  (place) => `${place.split(/(?<=.)[\s./-]/)[0]}…`,
  (place) => `${[...place][0]}…`,
];

/** Those with no place come last. */
function byPlace(a = "", b = ""): number {
  return Number(!a) - Number(!b) || inTextOrder(a, b);
}

const inShelfOrder = sortedBy<Title>(
  (a, b) => byPlace(a.shelf, b.shelf) || inTextOrder(a.author, b.author) || inTextOrder(a.title, b.title),
);
const inGroupOrder = sortedBy<Member>((a, b) => byPlace(a.group, b.group) || inTextOrder(a.name, b.name));

/** With none chosen, all are. */
function among<Row extends { id: string }>(rows: readonly Row[], chosen: readonly string[]): readonly Row[] {
  return chosen.length === 0 ? rows : rows.filter(({ id }) => chosen.includes(id));
}

/** In the order of a walk along the shelves. A copy that is lost or withdrawn needs none. */
export function labelsOf(records: Records, titleIds: readonly string[]): Sticker[] {
  return among(inShelfOrder(records.titles), titleIds).flatMap(({ id, title, author, shelf = "" }) =>
    remainingCopiesOf(records, id).map(({ barcode }) => ({
      code: barcode,
      name: title,
      author,
      place: shelf,
    })),
  );
}

/** A group at a time, to be handed out together. */
export function cardsOf(records: Records, memberIds: readonly string[]): Sticker[] {
  return among(inGroupOrder(records.members), memberIds).map(({ card, name, group = "" }) => ({
    code: card,
    name,
    place: group,
  }));
}

/** The shelves or groups that can be printed by themselves, in order. Those with no place are under "". */
export function sectionsOf(stickers: readonly Sticker[]): Map<string, Sticker[]> {
  const sections = new Map<string, Sticker[]>();
  for (const nameOf of SECTION_NAMERS) {
    sections.clear();
    for (const sticker of stickers) {
      const name = sticker.place && nameOf(sticker.place);
      if (!sections.get(name)?.push(sticker)) sections.set(name, [sticker]);
    }
    if (sections.size <= MOST_SECTIONS) break;
  }
  return sections;
}
