import { expect, test } from "vitest";
import { MOVES } from "../../test-kit/simulation/moves.ts";
import { runSeed } from "./run-seed.ts";

const SEEDS = 240;
const PER_TEST = 40;
const starts = Array.from({ length: SEEDS / PER_TEST }, (_, index) => [
  index * PER_TEST + 1,
  (index + 1) * PER_TEST,
]);

test.each(starts)("the eight guarantees hold in seeds %i to %i", async (first, last) => {
  const traces = [];
  for (let seed = first; seed <= last; seed++) {
    const { violations, trace } = await runSeed(seed);
    expect(violations, `npm run simulate -- --seed ${seed}`).toEqual([]);
    traces.push(trace.join("\n"));
  }
  const made = Object.keys(MOVES).filter((move) => traces.some((trace) => trace.includes(`: ${move}\n`)));
  expect(made.length).toBeGreaterThan(Object.keys(MOVES).length - 3);
});

test("a seed replays to the byte, whatever ran before it", async () => {
  const seeds = [1, 2, 3, 4, 5, 6];
  const traceOf = async (seed) => (await runSeed(seed, { verbose: true })).trace.join("\n");
  const first = [];
  for (const seed of seeds) first.push(await traceOf(seed));
  const sideBySide = await Promise.all(seeds.map(traceOf));
  expect(sideBySide).toEqual(first);
  expect(new Set(first).size).toBe(seeds.length);
});
