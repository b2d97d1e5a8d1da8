import { expect, test } from "vitest";
import {
  belongsOn,
  inShelfOrder,
  sectionOf,
  shelfmarkOf,
} from "../../../shared/library/stocktake-shelves.ts";

test.each([
  ["fiction ", ["Fiction", "FICTION", "Fiction DIC", "Fiction / D"], ["Non-fiction", "Fictional", ""]],
  ["Science", ["Science", "Science 530 HAW"], ["Science fiction", "SCIENCE FICTION", "Science Fiction DIC"]],
  ["f", ["F", "F DIC", "F Dickens", "F/DIC"], ["Fiction", "FIC DIC"]],
  ["823", ["823", "823.8 DIC", "823 AUS"], ["8230", "824", "REF 823"]],
  ["823.8", ["823.8 DIC", "823.809"], ["823.9", "823"]],
  ["Bay 1", ["Bay  1", "Bay 1, top"], ["Bay 12"]],
  ["500-549", ["500", "530.1 HAW", "549.99", "500-549"], ["499.9", "550", "5000", "53", "Fiction"]],
  ["823.1 to 823.8", ["823.12", "823.89 DIC"], ["823", "823.9"]],
  ["J 500 – J 599", ["J 567.9"], ["567.9", "J 600"]],
  ["Fiction A-E", ["Fiction AUS", "Fiction Dickens", "Fiction Émile", "Fiction EZR"], ["Fiction FOR", "Art"]],
  ["Ages 5-7", ["Ages 5-7"], ["Ages 7-9", "Ages 6"]],
  ["Hi-Lo", ["Hi-Lo"], ["History"]],
  ["Back to school", ["Back to school"], ["Fiction"]],
  ["Maths (.*", ["Maths (.*"], ["Maths (old)"]],
  ["", [], ["", "Fiction"]],
])("the shelf %j takes %j and not %j", (inHand, taken, others) => {
  expect([...taken, ...others].filter((shelf) => belongsOn(inHand)(shelfmarkOf(shelf)))).toEqual(taken);
});

test.each([
  ["823.8 DIC", "800-899"],
  ["005.1", "000-099"],
  ["J 567.9 DIN", "J 500-599"],
  ["F DIC", "F"],
  ["FIC Dickens", "FIC"],
  ["Fiction DIC", "Fiction"],
  ["Science fiction", "Science fiction"],
  ["Room 101", "Room 101"],
  ["500-599", "500-599"],
  ["PR4560 .A1", "PR4560 .A1"],
])("a title on %j is offered under %j, and belongs there", (shelf, section) => {
  expect(sectionOf(shelf)).toBe(section);
  expect(belongsOn(section)(shelfmarkOf(shelf))).toBe(true);
});

test("shelves sort as they stand, with class numbers as decimals", () => {
  const shelves = ["092 KEL", "823 AUS", "823.12", "823.8 DIC", "823.809", "Bay 2", "Bay 10", "fiction", ""];
  expect(shelves.toReversed().sort(inShelfOrder)).toEqual(shelves);
});
