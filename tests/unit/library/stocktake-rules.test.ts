import { expect, test } from "vitest";
import { findingsOf } from "../../../shared/library/stocktake-rules.ts";

const START = 100;
const SHELVES = { emma: "Fiction", kim: "Fiction", odes: "821.7 KEA", atlas: undefined };
const NOTHING = { missing: [], misplaced: [], out: [], found: [], unknown: [] };

/** A barcode is its title's id and a number. A scan is `[barcode, shelf, at]`. */
function count(scans, { copies = {}, loans = {}, holds = [], stocktake = {}, movements = [], ...rest } = {}) {
  const all = Object.entries({ emma1: {}, kim1: {}, odes1: {}, atlas1: {}, ...copies });
  return findingsOf(
    {
      stocktake: { startedAt: START, ...stocktake },
      scans: scans.map(([barcode, shelf, at = 200, more], id) => ({
        id: `${id}`,
        barcode,
        shelf,
        at,
        ...more,
      })),
      movements,
      ...rest,
    },
    {
      titles: new Map(Object.entries(SHELVES).map(([id, shelf]) => [id, { shelf }])),
      copies: new Map(
        all.map(([barcode, copy]) => [barcode, { barcode, bookId: barcode.slice(0, -1), ...copy }]),
      ),
      loans: new Map(Object.entries(loans).map(([barcode, lentAt]) => [barcode, { lentAt }])),
      holds: new Map(holds.entries()),
    },
  );
}

/** The barcodes under each heading that has any. */
function amiss(...given) {
  const findings = count(...given);
  const listed = Object.keys(NOTHING).map((kind) => [kind, findings[kind].map(({ barcode }) => barcode)]);
  return Object.fromEntries(listed.filter(([, barcodes]) => barcodes.length > 0));
}

const EMMA = ["emma1", "Fiction"];
const lost = (since) => ({ state: "lost", since });

test("only the shelves that were counted have missing books, until the whole library is said to be", () => {
  expect(amiss([])).toEqual({});
  expect(count([EMMA, ["emma1", "fiction", 300]])).toMatchObject({
    missing: [{ barcode: "kim1" }],
    seen: 1,
    uncounted: 2,
    shelves: [{ name: "Fiction", seen: 1, missing: 1 }],
  });
  expect(amiss([EMMA], { wholeLibrary: true })).toEqual({ missing: ["kim1", "odes1", "atlas1"] });
});

test("a shelf is not counted by a stray book, nor by its own books at the desk or on a trolley", () => {
  expect(amiss([["odes1", "Fiction"]])).toEqual({ misplaced: ["odes1"] });
  expect(amiss([["emma1", null]])).toEqual({});
  expect(amiss([["emma1", ""]])).toEqual({});
});

test("a book on the wrong shelf is misplaced and not missing, until it is reshelved or scanned at home", () => {
  const stray = ["kim1", "800-899", 200];
  expect(amiss([EMMA, stray])).toEqual({ misplaced: ["kim1"] });
  expect(amiss([EMMA, [...stray, { reshelved: true }]])).toEqual({});
  expect(amiss([EMMA, ["kim1", "Fiction", 300], stray])).toEqual({});
  expect(amiss([EMMA, stray, ["kim1", "Fiction", 150]])).toEqual({ misplaced: ["kim1"] });
});

test("a title with no shelf is at home anywhere", () => {
  expect(amiss([["atlas1", "Fiction"]])).toEqual({});
});

test("a book that is on loan, or was handled during the count, is not missing", () => {
  expect(amiss([EMMA], { loans: { kim1: 50 } })).toEqual({});
  expect(
    amiss([EMMA], {
      movements: [
        { barcode: "kim1", at: 150 },
        { barcode: "kim1", at: 50 },
      ],
    }),
  ).toEqual({});
  expect(amiss([EMMA], { movements: [{ barcode: "kim1", at: 50 }] })).toEqual({ missing: ["kim1"] });
});

test("a scanned book is recorded as out only if its loan began before the scan", () => {
  const scans = [["odes1", "821"]];
  expect(amiss(scans, { loans: { odes1: 50 } })).toEqual({ out: ["odes1"] });
  expect(amiss(scans, { loans: { odes1: 150 } })).toEqual({ out: ["odes1"] });
  expect(amiss(scans, { loans: { odes1: 250 } })).toEqual({});
});

test("a misplaced book that has been lent since is no longer there, even once it is back", () => {
  const scans = [["odes1", "Fiction"]];
  expect(amiss(scans, { movements: [{ barcode: "odes1", at: 400, lentAt: 300 }] })).toEqual({});
  expect(amiss(scans, { movements: [{ barcode: "odes1", at: 400 }] })).toEqual({ misplaced: ["odes1"] });
});

test("a copy that was fetched for a hold waits at the desk, and one that is still to fetch does not", () => {
  expect(amiss([EMMA], { holds: [{ bookId: "kim", picked: true }] })).toEqual({});
  expect(count([EMMA], { holds: [{ bookId: "kim", picked: false }] }).missing).toEqual([
    { barcode: "kim1", mayBeAtDesk: false },
  ]);
});

test("of two unseen copies with one at the desk, both are in doubt until the desk is scanned", () => {
  const stock = { copies: { kim2: {} }, holds: [{ bookId: "kim", picked: true }] };
  expect(count([EMMA], stock).missing).toEqual([
    { barcode: "kim1", mayBeAtDesk: true },
    { barcode: "kim2", mayBeAtDesk: true },
  ]);
  expect(count([EMMA, ["kim2", null]], stock).missing).toEqual([{ barcode: "kim1", mayBeAtDesk: false }]);
});

test.each(["lost", "damaged", "repair", "withdrawn"])(
  "a %s copy is not missing, and is found if scanned",
  (state) => {
    const copies = { kim1: { state, since: 50 } };
    expect(amiss([EMMA], { copies })).toEqual({});
    expect(amiss([EMMA, ["kim1", "Fiction"]], { copies })).toEqual({ found: ["kim1"] });
  },
);

test("a copy marked lost after its scan is found, unless a borrower lost it; one withdrawn after it is not", () => {
  const scans = [["odes1", "821"]];
  const movements = [{ barcode: "odes1", at: 250, lentAt: 250 }];
  expect(amiss(scans, { copies: { odes1: lost(300) } })).toEqual({ found: ["odes1"] });
  expect(amiss(scans, { copies: { odes1: lost(300) }, movements })).toEqual({});
  expect(amiss(scans, { copies: { odes1: { state: "withdrawn", since: 300 } } })).toEqual({});
});

test("a label that no copy has is listed once, and also as out if it was lent", () => {
  expect(
    amiss([
      ["x9", "Fiction"],
      ["x9", "821"],
    ]),
  ).toEqual({ unknown: ["x9"] });
  expect(amiss([["x9", ""]], { loans: { x9: 50 } })).toEqual({ unknown: ["x9"], out: ["x9"] });
});

test("a scan of an earlier stocktake counts for nothing, but finds a copy that that one gave up for lost", () => {
  const old = ["kim1", "Fiction", 50];
  expect(amiss([old])).toEqual({});
  expect(amiss([EMMA, old])).toEqual({ missing: ["kim1"] });
  expect(amiss([EMMA, old], { copies: { kim1: lost(60) } })).toEqual({ found: ["kim1"] });
  expect(amiss([EMMA, old], { copies: { kim1: lost(300) } })).toEqual({});
});

test("once the other scans are cleared, a late one finds a lost copy and calls nothing missing", () => {
  const cleared = { stocktake: { closedAt: 400, cleared: true }, wholeLibrary: true };
  expect(amiss([EMMA], { ...cleared, copies: { emma1: lost(300) } })).toEqual({ found: ["emma1"] });
});
