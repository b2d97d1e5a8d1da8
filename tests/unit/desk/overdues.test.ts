import { expect, test } from "vitest";
import {
  booksByGroup,
  inOrder,
  matching,
  overduesOn,
  slipsFor,
} from "../../../web/library/features/loans/overdues.ts";
import { RowTable } from "../../../web/library/features/row-table.ts";
import { insertsOf } from "./row-changes.ts";

function keyed(key, rows) {
  const table = new RowTable();
  table.apply(insertsOf(new Map(rows.map((row) => [row[key], row]))), true);
  return table;
}

const LOANS = [
  ["E1", "ann", "2031-03-01"],
  ["W1", "ann", "2031-02-20"],
  ["E2", "zoe", "2031-02-25"],
  ["W2", "bob", "2031-03-01"],
  ["W3", "bob", "2031-03-02"],
  ["E3", "abe", "2031-02-27"],
  ["E4", "erased", "2031-01-01"],
].map(([barcode, memberId, dueOn]) => ({ barcode, memberId, dueOn, lentAt: 0 }));

const records = {
  loans: keyed("barcode", LOANS),
  copies: keyed(
    "barcode",
    LOANS.map(({ barcode }) => ({ barcode, bookId: barcode[0] })),
  ),
  titles: keyed("id", [
    { id: "E", title: "Emma", author: "Jane Austen" },
    { id: "W", title: "Walden", author: "Henry Thoreau" },
  ]),
  members: keyed("id", [
    { id: "ann", name: "Ann Example", card: "P1", group: "10A" },
    { id: "zoe", name: "Zoë Example", card: "P2", group: "9A" },
    { id: "bob", name: "Bob Sample", card: "P3", group: "9A" },
    { id: "abe", name: "Abe Sample", card: "P4" },
  ]),
};
const all = overduesOn("2031-03-02", records);
const listed = (overdues) =>
  overdues.map(({ memberId, loans }) => [memberId, ...loans.map(({ barcode }) => barcode)].join(" "));

test("overdues come by group and name, with 9A before 10A, and leave out what is due today", () => {
  expect(listed(all)).toEqual(["bob W2", "zoe E2", "ann W1 E1", "abe E3", "erased E4"]);
  expect([...booksByGroup(all)]).toEqual([
    ["9A", 2],
    ["10A", 2],
    ["", 2],
  ]);
});

test.each([
  ["name", "abe ann bob zoe erased"],
  ["longest", "erased ann zoe abe bob"],
])("in the order %s they are %s", (order, expected) => {
  expect(inOrder(all, order).map(({ memberId }) => memberId)).toEqual(expected.split(" "));
});

test.each([
  ["zoe", ["zoe E2"]],
  ["p1", ["ann W1 E1"]],
  ["9a aust", ["zoe E2"]],
  ["w1", ["ann W1"]],
  ["?", []],
])("a search for %s finds %j", (text, expected) => {
  expect(listed(matching(text, all, records))).toEqual(expected);
});

test("slips come in group order, list all that a member has overdue, and are for members only", () => {
  const found = matching("emma", inOrder(all, "longest"), records);
  expect(listed(slipsFor(found, all))).toEqual(["zoe E2", "ann W1 E1", "abe E3"]);
});
