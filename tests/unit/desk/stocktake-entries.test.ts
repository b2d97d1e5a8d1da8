import { expect, test } from "vitest";
import { entriesOf } from "../../../web/library/features/stocktake/list-entries.ts";

test.each([
  ["lost", 1, "It is recorded as lost."],
  ["lost", 3, "It was marked as lost after this scan. See that it is still there."],
  ["repair", 1, "It is recorded as in repair. Keep it off the shelf, unless it is fit to lend."],
])("a copy that was marked %s at %i, and scanned at 2, is listed with: %s", (state, since, remark) => {
  const records = {
    titles: new Map([["emma", { id: "emma", title: "Emma", author: "" }]]),
    copies: new Map([["E1", { barcode: "E1", bookId: "emma", state, since }]]),
  };
  const found = [{ id: "scan", barcode: "E1", shelf: "", at: 2 }];
  const findings = { found, missing: [], out: [], misplaced: [], unknown: [] };
  expect(entriesOf(findings, records)).toMatchObject([{ remark }]);
});
