import fc from "fast-check";
import { expect, test } from "vitest";
import { CopyHistory } from "../../../sync-server/library/features/loans/copy-history.ts";
import { ERASED_MEMBER, Member } from "../../../sync-server/library/features/members/member.ts";
import { Queue } from "../../../sync-server/library/features/queue/queue.ts";
import { DEFAULT_SETTINGS } from "../../../sync-server/library/features/settings/read-settings.ts";

const LENDING = { loanId: "loan", barcode: "EMMA", memberId: "ann", dueOn: "2030-03-22" };
const SCAN = { at: Date.parse("2030-03-01T23:30Z"), client: "a" };

/** Takes scans in as the desk does, settling after each. */
function record(scans) {
  const loans = [];
  const returns = [];
  const markings = [];
  let clashes = [];
  for (const { member, seen, state, ...scan } of scans) {
    const history = new CopyHistory([...loans], [...returns], [...markings]);
    if (member) {
      const known = { member: { id: member, profile: {} }, settings: DEFAULT_SETTINGS };
      loans.push(history.checkOut({ ...LENDING, loanId: `${scan.at}` }, scan, known));
    } else if (state !== undefined) {
      markings.push(history.mark("EMMA", state, scan, seen));
    } else {
      returns.push(history.checkIn("EMMA", scan, seen));
    }
    const settled = history.settle();
    for (const loan of settled.changed) loans[loans.findIndex(({ id }) => id === loan.id)] = loan;
    clashes = settled.clashes.map((pair) => pair.map(({ id }) => id));
  }
  const state = new CopyHistory(loans, returns, markings).currentMarking()?.state ?? null;
  return { loans: loans.sort((a, b) => a.lent_at - b.lent_at), clashes, state };
}

test("the order in which desks come online makes no difference", () => {
  const scan = fc.record({
    client: fc.constantFrom("a", "b", "c"),
    member: fc.constantFrom("ann", "ben", undefined),
  });
  fc.assert(
    fc.property(fc.array(scan), fc.shuffledSubarray(["a", "b", "c"], { minLength: 3 }), (untimed, order) => {
      const scans = untimed.map((each, index) => ({ ...each, at: index * 1000 }));
      const result = record(order.flatMap((desk) => scans.filter(({ client }) => client === desk)));

      expect(result).toEqual(record(scans));
      expect(result.loans).toHaveLength(scans.filter(({ member }) => member).length);
      const out = result.loans
        .filter(({ returned_at }) => returned_at === null)
        .map(({ member_id }) => member_id);
      expect(out).toEqual([scans.at(-1)?.member ?? []].flat());
    }),
  );
});

test("a desk whose clock jumps back keeps its own scans in order", () => {
  const { loans, clashes } = record([
    { client: "a", at: 9000, member: "ann" },
    { client: "a", at: 2000 },
    { client: "a", at: 1000, member: "ben" },
  ]);
  expect(loans).toMatchObject([
    { member_id: "ann", returned_at: 9001 },
    { member_id: "ben", returned_at: null },
  ]);
  expect(clashes).toEqual([]);
});

test("a return ends the loan that its desk saw, whatever the two clocks say", () => {
  const { loans } = record([
    { client: "a", at: 9000, member: "ann" },
    { client: "b", at: 2000, seen: "9000" },
  ]);
  expect(loans).toMatchObject([{ returned_at: 9001 }]);
});

test("in any order, a copy ends in the state and on the loan that its scans and markings give one by one", () => {
  const deeds = [
    { member: "ann" },
    {},
    ...["lost", "damaged", "withdrawn", null].map((state) => ({ state })),
  ];
  const deed = fc.tuple(fc.constantFrom("a", "b", "c"), fc.constantFrom(...deeds));
  fc.assert(
    fc.property(fc.array(deed), fc.shuffledSubarray(["a", "b", "c"], { minLength: 3 }), (untimed, order) => {
      const scans = untimed.map(([client, each], index) => ({ ...each, client, at: index * 1000 }));
      let [state, isOut] = [null, false];
      for (const scan of scans) {
        if (scan.member) [state, isOut] = [null, true];
        else if (scan.state === undefined) [state, isOut] = [state === "lost" ? null : state, false];
        else [state, isOut] = [scan.state, isOut && scan.state !== "lost"];
      }
      const result = record(order.flatMap((desk) => scans.filter(({ client }) => client === desk)));

      expect(result).toEqual(record(scans));
      expect([result.state, result.loans.some(({ returned_at }) => returned_at === null)]).toEqual([
        state,
        isOut,
      ]);
    }),
  );
});

function checkOut({ dueOn = LENDING.dueOn, timeZone = "UTC", history = new CopyHistory([], []), ...known }) {
  const settings = { ...DEFAULT_SETTINGS, loanDays: 14, timeZone };
  return history.checkOut({ ...LENDING, dueOn }, SCAN, { ...known, settings });
}

test("a loan takes its title off the member's queue, and only that", () => {
  const member = new Member({ id: "ann" }, new Queue(["emma", "heidi"]), []);
  expect(checkOut({ member, bookId: "emma" })).toMatchObject({ member_id: "ann", book_id: "emma" });
  expect(member.queue.bookIds).toEqual(["heidi"]);
});

test("a loan is recorded though its member and its copy are unknown", () => {
  expect(checkOut({})).toMatchObject({ member_id: ERASED_MEMBER, book_id: null, lent_at: SCAN.at });
});

test.each([
  ["2030-03-22", "UTC", "2030-03-22"],
  ["2030-03-01", "UTC", "2030-03-01"],
  ["2030-02-28", "UTC", "2030-03-15"],
  ["2030-03-01", "Asia/Tokyo", "2030-03-16"],
])("a due day stands unless it is before the loan: %s in %s gives %s", (dueOn, timeZone, expected) => {
  expect(checkOut({ dueOn, timeZone }).due_on).toBe(expected);
});

test("a loan whose return arrived first ends at that return, and is never out", () => {
  const history = new CopyHistory([], []);
  history.checkIn("EMMA", { at: SCAN.at + 5000, client: "b" });
  const loan = checkOut({ history });
  expect(history.isOut(loan.id)).toBe(false);
  expect(history.settle().changed).toEqual([{ ...loan, returned_at: SCAN.at + 5000 }]);
});
