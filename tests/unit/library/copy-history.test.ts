import fc from "fast-check";
import { expect, test } from "vitest";
import { CopyHistory } from "../../../sync-server/library/features/loans/copy-history.ts";

/** Takes scans in as the desk does, settling after each. */
function record(scans) {
  const loans = [];
  const returns = [];
  let clashes = [];
  for (const { member, seen, ...scan } of scans) {
    const history = new CopyHistory([...loans], [...returns]);
    const at = history.momentOf(scan, seen);
    if (member) {
      loans.push({
        id: `${scan.at}`,
        member_id: member,
        lent_at: at,
        returned_at: at,
        voided: 0,
        client: scan.client,
      });
      history.addLoan(loans.at(-1));
    } else {
      returns.push({ returned_at: at, client: scan.client });
      history.addReturn(returns.at(-1));
    }
    const settled = history.settle();
    for (const loan of settled.changed) loans[loans.findIndex(({ id }) => id === loan.id)] = loan;
    clashes = settled.clashes.map((pair) => pair.map(({ id }) => id));
  }
  return { loans: loans.sort((a, b) => a.lent_at - b.lent_at), clashes };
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
