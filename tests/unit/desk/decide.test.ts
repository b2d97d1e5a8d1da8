import { expect, test } from "vitest";
import { dayInForce, whyNotDueOn } from "../../../web/library/features/desk/chosen-day.ts";
import { decide } from "../../../web/library/features/loans/decide.ts";
import { RowTable } from "../../../web/library/features/row-table.ts";
import { insertsOf } from "./row-changes.ts";

/** Already 2 March in Auckland. */
const NOW = Date.parse("2031-03-01T20:00Z");

function keyed(key, rows) {
  const table = new RowTable();
  table.apply(insertsOf(new Map(rows.map((row) => [row[key], row]))), true);
  return table;
}

const loan = (barcode, memberId, more) => ({
  id: `l-${barcode}`,
  barcode,
  memberId,
  lentAt: 0,
  dueOn: "2031-03-10",
  renewals: 0,
  ...more,
});

function library({ loans = [], holds = [], ann = {}, bob = {}, plan = {}, settings = {}, e1 = {} } = {}) {
  return {
    titles: keyed("id", [{ id: "emma", title: "Emma", author: "" }]),
    copies: keyed(
      "barcode",
      ["E1", "E2"].map((barcode) => ({ barcode, bookId: "emma", ...(barcode === "E1" && e1) })),
    ),
    members: keyed("id", [
      { id: "Ann", name: "Ann", planId: "one", ...ann },
      { id: "Bob", name: "Bob", planId: "one", ...bob },
    ]),
    loans: keyed("barcode", loans),
    holds: keyed("id", holds),
    plans: [{ id: "one", booksAllowed: 1, ...plan }],
    settings: { timeZone: "Pacific/Auckland", loanDays: 21, renewalLimit: 2, ...settings },
  };
}

const sent = ({ commands = [] }) => commands.map(({ name, input }) => ({ name, ...input }));
const lend = (barcode, memberId, records) => decide({ to: "lend", barcode, memberId }, records, NOW);

/** Nothing is recorded until the offer is taken. */
function insistOn(decision, records) {
  expect(decision.kind).toBe("question");
  expect(sent(decision)).toEqual([]);
  return sent(decide(decision.offers[0].intent, records, NOW));
}

test("a loan is due by the library's calendar, not the device's", () => {
  expect(sent(lend("E1", "Ann", library()))).toMatchObject([
    { name: "CheckOut", dueOn: "2031-03-23", overLimit: false },
  ]);
});

test("a book is late from the day after it was due, by the library's calendar", () => {
  const back = (dueOn) =>
    decide({ to: "return", barcode: "E1" }, library({ loans: [loan("E1", "Ann", { dueOn })] }), NOW);
  expect(back("2031-03-02").text).toBe("Back from Ann.");
  expect(back("2031-03-01").text).toBe("Back from Ann, 1 day late.");
});

test("a loan over the limit is asked about, and then marked as allowed", () => {
  const records = library({ loans: [loan("E1", "Ann")] });
  expect(insistOn(lend("E2", "Ann", records), records)).toMatchObject([
    { name: "CheckOut", overLimit: true },
  ]);
});

test("a copy that is recorded as out is checked in before it is lent again", () => {
  const records = library({ loans: [loan("E1", "Bob")] });
  expect(insistOn(lend("E1", "Ann", records), records)).toMatchObject([
    { name: "CheckIn", loanId: "l-E1" },
    { name: "CheckOut", memberId: "Ann" },
  ]);
});

test("a hold stops only the last free copy from going to someone else", () => {
  const holds = [{ id: "h", bookId: "emma", memberId: "Bob" }];
  expect(lend("E1", "Ann", library({ holds })).kind).toBe("lent");
  const lastCopy = library({ holds, loans: [loan("E2", "someone")] });
  expect(lend("E1", "Ann", lastCopy).text).toBe("Not lent. It is being kept for Bob.");
  expect(sent(lend("E1", "Bob", lastCopy))).toMatchObject([{ holdId: "h" }]);
});

test("a hold for someone who may be the same person says so", () => {
  const records = library({
    holds: [{ id: "h", bookId: "emma", memberId: "Bob" }],
    loans: [loan("E2", "someone")],
    bob: { name: "Ann", card: "M2", hasAccount: true },
  });
  expect(lend("E1", "Ann", records).text).toMatch(/kept for Ann, card M2, who may be the same person/);
});

test.each([
  [{ suspended: true }, /Ann is suspended/],
  [{ expiresOn: "2031-03-01" }, /membership of Ann ended/],
])("lending and renewing for a member with %o are asked about, and can be insisted on", (ann, warning) => {
  for (const [to, loans, name] of [
    ["lend", [], "CheckOut"],
    ["renew", [loan("E1", "Ann")], "RenewLoan"],
  ]) {
    const records = library({ ann, loans });
    const decision = decide({ to, barcode: "E1", memberId: "Ann" }, records, NOW);
    expect(decision.text).toMatch(warning);
    expect(insistOn(decision, records)).toMatchObject([{ name }]);
  }
});

test("a membership lasts through its last day", () => {
  expect(lend("E1", "Ann", library({ ann: { expiresOn: "2031-03-02" } })).kind).toBe("lent");
});

test("a book that is scanned twice is lent once, and renewed once", () => {
  expect(sent(lend("E1", "Ann", library({ loans: [loan("E1", "Ann")] })))).toEqual([]);
  const renew = (more) =>
    decide({ to: "renew", barcode: "E1" }, library({ loans: [loan("E1", "Ann", more)] }), NOW);
  expect(sent(renew())).toMatchObject([{ name: "RenewLoan", dueOn: "2031-03-31" }]);
  expect(sent(renew({ dueOn: "2031-03-31", renewals: 1 }))).toEqual([]);
});

test("a lent book that is scanned with nobody at the desk stays a question until it is checked in", () => {
  const records = library({ loans: [loan("E1", "Bob")] });
  expect(insistOn(lend("E1", undefined, records), records)).toMatchObject([{ name: "CheckIn" }]);
});

test("a return is recorded even where this desk knows of no loan", () => {
  expect(sent(decide({ to: "return", barcode: "E1" }, library(), NOW))).toMatchObject([{ name: "CheckIn" }]);
});

const EASTER = { closedWeekdays: [0], closures: [{ name: "Easter", from: "2031-04-11", to: "2031-04-26" }] };

test("loans and renewals run for the plan's period, and on to an open day", () => {
  const terms = { plan: { loanDays: 35 }, settings: EASTER };
  expect(sent(lend("E1", "Ann", library(terms)))).toMatchObject([{ dueOn: "2031-04-07" }]);
  const records = library({ ...terms, loans: [loan("E1", "Ann")] });
  expect(sent(decide({ to: "renew", barcode: "E1" }, records, NOW))).toMatchObject([{ dueOn: "2031-04-28" }]);
});

test("a chosen day is for loans and renewals, but brings no loan forward and changes no undoing", () => {
  const records = library({ loans: [loan("E1", "Ann", { dueOn: "2031-03-31", renewals: 1 })] });
  const withChosen = (intent, day = "2031-04-10") => sent(decide(intent, records, NOW, day));
  expect(withChosen({ to: "lend", barcode: "E2", memberId: "Bob" })).toMatchObject([{ dueOn: "2031-04-10" }]);
  expect(withChosen({ to: "renew", barcode: "E1" })).toMatchObject([{ dueOn: "2031-04-10" }]);
  expect(withChosen({ to: "renew", barcode: "E1" }, "2031-03-31")).toEqual([]);

  const [undo] = decide({ to: "return", barcode: "E1" }, records, NOW).offers;
  expect(sent(decide(undo.intent, library(), NOW, "2031-04-10"))).toMatchObject([{ dueOn: "2031-03-31" }]);
});

test("a chosen day lapses when it comes, and gives way to a closure that is added later", () => {
  expect(dayInForce("2031-04-10", "2031-04-09", EASTER)).toBe("2031-04-10");
  expect(dayInForce("2031-04-10", "2031-04-10", EASTER)).toBeUndefined();
  expect(dayInForce("2031-04-11", "2031-04-09", EASTER)).toBe("2031-04-28");
});

test.each([
  ["2031-03-02", /after today/],
  ["2301-04-10", /within two years/],
  ["2031-04-14", /closed on .*Easter.*opens again/],
])("%s cannot be chosen as a due day", (day, why) => {
  expect(whyNotDueOn(day, "2031-03-02", EASTER)).toMatch(why);
});

test("a lost copy is lent or checked in with no question, and said to be found", () => {
  const records = library({ e1: { state: "lost" } });
  expect(lend("E1", "Ann", records)).toMatchObject({
    kind: "lent",
    text: expect.stringMatching(/now found/),
  });
  expect(decide({ to: "return", barcode: "E1" }, records, NOW)).toMatchObject({
    text: "Checked in. It was marked as lost, and is now found.",
    offers: [],
  });
});

test("a damaged copy is lent only on insisting, and undoing that marks it again", () => {
  const e1 = { state: "damaged", note: "Wet" };
  const asked = lend("E1", "Ann", library({ e1 }));
  expect(asked.text).toMatch(/marked as damaged \(Wet\)/);
  expect(insistOn(asked, library({ e1 }))).toMatchObject([{ name: "CheckOut" }]);

  const [undo] = decide(asked.offers[0].intent, library({ e1 }), NOW).offers;
  expect(sent(decide(undo.intent, library({ loans: [loan("E1", "Ann")] }), NOW))).toMatchObject([
    { name: "CheckIn" },
    { name: "SetCopyState", ...e1 },
  ]);
});

test("a copy in repair stays so when it is checked in, until it is put back", () => {
  const records = library({ e1: { state: "repair" } });
  const back = decide({ to: "return", barcode: "E1" }, records, NOW);
  expect(back.text).toMatch(/marked as in repair/);
  expect(sent(back)).toMatchObject([{ name: "CheckIn" }]);
  expect(sent(decide(back.offers[0].intent, records, NOW))).toMatchObject([
    { name: "SetCopyState", state: null },
  ]);
});

test("a copy out of circulation is no spare for a hold, until it is the one in hand", () => {
  const records = library({ e1: { state: "lost" }, holds: [{ id: "h", bookId: "emma", memberId: "Bob" }] });
  expect(lend("E2", "Ann", records).text).toBe("Not lent. It is being kept for Bob.");
  expect(lend("E1", "Ann", records).kind).toBe("lent");
});

test("undoing a check-in keeps the damage that was noted since", () => {
  const [undo] = decide({ to: "return", barcode: "E1" }, library({ loans: [loan("E1", "Ann")] }), NOW).offers;
  expect(sent(decide(undo.intent, library({ e1: { state: "damaged" } }), NOW))).toMatchObject([
    { name: "CheckOut" },
    { name: "SetCopyState", state: "damaged" },
  ]);
});
