import { expect, test, vi } from "vitest";
import { createDice } from "../../../test-kit/simulation/dice.ts";
import { SortedRows } from "../../../web/bus/client/sorted-rows.ts";

const byDue = (a, b) => a.due - b.due;
const where = ({ due }) => due % 5 > 0;
const rowsDue = (dues: number[]) => new Map(dues.map((due, id) => [`${id}`, { id: `${id}`, due }]));

test.each([0, 1, 50, 450, Number.POSITIVE_INFINITY])(
  "the first %d of many rows are those of a full sort, whatever changes",
  (limit) => {
    const { random, pick } = createDice(1);
    const below = (most: number) => Math.floor(random() * most);
    const all = rowsDue(Array.from({ length: 1500 }, () => below(300)));
    const sorted = new SortedRows({ where, compare: byDue });
    sorted.update(all);
    const inOrder = () =>
      [...all.values()].filter(where).sort((a, b) => byDue(a, b) || (a.id < b.id ? -1 : 1));

    for (let step = 0; step < 80; step++) {
      const count = pick([1, 3, 90, 300]);
      // Changing the rows at the front is what uses up the spare ones.
      const ids = pick([
        () => inOrder().map(({ id }) => id),
        () => Array.from({ length: count }, () => `${below(2000)}`),
      ])().slice(0, count);
      const changes = new Map(ids.map((id) => [id, random() < 0.2 ? undefined : { id, due: below(300) }]));
      for (const [id, row] of changes) row ? all.set(id, row) : all.delete(id);
      sorted.update(changes);

      const idsOf = (rows) => rows.map(({ id }) => id).join();
      expect([idsOf(sorted.first(limit)), sorted.total]).toEqual([
        idsOf(inOrder().slice(0, limit)),
        inOrder().length,
      ]);
    }
  },
);

test("the last row that is kept in order can change in place, with no new sort", () => {
  const all = rowsDue(Array.from({ length: 1000 }, (_, n) => n));
  const sorted = new SortedRows({ compare: byDue });
  sorted.update(all);
  for (const [id, row] of all) sorted.update(new Map([[id, { ...row }]]));
  const sort = vi.spyOn(Array.prototype, "sort");
  const first = sorted.first(200);
  const sorts = sort.mock.calls.length;
  sort.mockRestore();
  expect([first, sorts]).toEqual([[...all.values()].slice(0, 200), 0]);
});

test("the first few of many rows cost about one comparison for each", () => {
  const compare = vi.fn(byDue);
  const sorted = new SortedRows({ compare });
  sorted.update(rowsDue(Array.from({ length: 10_000 }, (_, n) => (n * 7919) % 10_000)));
  expect(sorted.first(2).map(({ due }) => due)).toEqual([0, 1]);
  expect(compare.mock.calls.length).toBeLessThan(25_000);
});

test("once all rows have gone, as at a sign-out, `compare` is given none of them", () => {
  const compare = vi.fn(byDue);
  const sorted = new SortedRows({ compare });
  const earlier = rowsDue(Array.from({ length: 300 }, (_, n) => n));
  sorted.update(earlier);
  sorted.update(new Map([...earlier.keys()].map((id) => [id, undefined])));
  compare.mockClear();
  sorted.update(rowsDue([1001, 1000]));
  expect(sorted.first(2).map(({ due }) => due)).toEqual([1000, 1001]);
  expect(compare.mock.calls.flat().filter(({ due }) => due < 1000)).toEqual([]);
});
