import { expect, test } from "vitest";
import {
  conflictsOverUnknowns,
  exceedsPlan,
  lentTwiceConflict,
  loanToVoid,
  overLimitConflict,
} from "../../../sync-server/library/features/loans/loan-conflicts.ts";
import { ERASED_MEMBER } from "../../../sync-server/library/features/members/member.ts";

const LOAN = { id: "first", barcode: "EMMA", book_id: "emma", member_id: "ann", lent_at: 1000 };
const LATER = { ...LOAN, id: "second", member_id: "ben", lent_at: 2000 };

function unknowns(changes, isOut) {
  return conflictsOverUnknowns({ ...LOAN, ...changes }, { isOut }).map(({ kind, cause }) => [kind, cause]);
}

test("a loan of a known copy to a known member is not listed", () => {
  expect(unknowns({}, true)).toEqual([]);
});

test("an unknown member is listed only while the copy is out", () => {
  expect(unknowns({ member_id: ERASED_MEMBER }, true)).toEqual([["unknown-member", "first"]]);
  expect(unknowns({ member_id: ERASED_MEMBER }, false)).toEqual([]);
});

test("an unknown copy is listed by its barcode, even once it is back", () => {
  expect(unknowns({ book_id: null }, false)).toEqual([["unknown-copy", "EMMA"]]);
});

test("a loan with both unknown is listed for each", () => {
  expect(unknowns({ book_id: null, member_id: ERASED_MEMBER }, true)).toHaveLength(2);
});

test("a member may have exactly as many books as the plan allows", () => {
  expect(exceedsPlan(3, { booksAllowed: 3 })).toBe(false);
  expect(exceedsPlan(4, { booksAllowed: 3 })).toBe(true);
});

test("being over the limit is the member's conflict, whichever loan did it", () => {
  expect(overLimitConflict(LOAN)).toMatchObject({ kind: "over-limit", cause: "ann", happened_at: 1000 });
});

test("a copy lent twice is listed as of the later loan", () => {
  expect(lentTwiceConflict(LOAN, LATER)).toMatchObject({
    cause: "first:second",
    barcode: "EMMA",
    happened_at: 2000,
  });
});

test("only keeping the earlier of two loans voids the later", () => {
  const conflict = lentTwiceConflict(LOAN, LATER);
  expect(loanToVoid(conflict, "first")).toBe("second");
  for (const kept of ["second", "another", undefined]) expect(loanToVoid(conflict, kept)).toBeUndefined();
  expect(loanToVoid(overLimitConflict(LOAN), undefined)).toBeUndefined();
});
