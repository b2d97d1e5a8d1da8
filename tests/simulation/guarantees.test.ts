import { expect, test } from "vitest";
import { ALBUM_MOVES } from "./album/moves.ts";
import { BOARD_MOVES } from "./board/moves.ts";
import { runSeed } from "./run-seed.ts";
import { Totals } from "./totals.ts";

const SEEDS = Array.from({ length: 360 }, (_, index) => index + 1);
const PER_TEST = 40;
const RANGES = SEEDS.filter((seed) => seed % PER_TEST === 1).map((first) => [first, first + PER_TEST - 1]);

const results = new Map();

/** Plays each seed once, however many tests look at it. */
function resultOf(seed) {
  if (!results.has(seed)) results.set(seed, runSeed(seed));
  return results.get(seed);
}

test.each(RANGES)("the ten guarantees hold in seeds %i to %i", async (first, last) => {
  for (let seed = first; seed <= last; seed++) {
    const { violations } = await resultOf(seed);
    expect(violations, `npm run simulate -- --seed ${seed}`).toEqual([]);
  }
});

test("those seeds make every move, reach every rare situation and excuse few batches", async () => {
  const totals = new Totals();
  const traces = [];
  for (const seed of SEEDS) {
    const result = await resultOf(seed);
    totals.add(result);
    traces.push(result.trace.join("\n"));
  }
  const isMade = (move) => traces.some((trace) => trace.includes(`: ${move}\n`));
  expect(Object.keys({ ...BOARD_MOVES, ...ALBUM_MOVES }).filter((move) => !isMade(move))).toEqual([]);
  expect([...totals.reached.keys()].sort()).toEqual([
    "a bad answer",
    "a bad row",
    "a batch that kills the server",
    "a cancel that came too late",
    "a cancel that was honoured",
    "a change of several pages",
    "a collection that starts anew after a restore",
    "a confirmed response",
    "a cursor from before a purge",
    "a download of several pages",
    "a dropped file",
    "a file on its way",
    "a file past the quota",
    "a file that is reported as lost",
    "a file that is sent again after a restore",
    "a file that may no longer be read",
    "a follower of a follower",
    "a follower that heads its group",
    "a follower under its cause",
    "a gap in a stream",
    "a grown page",
    "a lost scope",
    "a page for a group of polls",
    "a patch",
    "a prediction from an initial value",
    "a resend that gets its results",
    "a response on another route",
    "a response that expired",
    "a retry of a group",
    "a row in several of a user's scopes",
    "a row that moves out of a user's scopes",
    "a saga that finished",
    "a saga that timed out",
    "an order to wipe",
    "an upload of several chunks",
    "bytes that a closed tab left behind",
    "pages that are held back",
    "results in a list of changes",
  ]);
  expect(totals.excusedBatches / totals.batches).toBeLessThan(0.08);
}, 300_000);

test("a seed replays to the byte, whatever ran before it", async () => {
  const seeds = [1, 2, 3, 4, 5, 6];
  const traceOf = async (seed) => (await runSeed(seed, { verbose: true })).trace.join("\n");
  const first = [];
  for (const seed of seeds) first.push(await traceOf(seed));
  const sideBySide = await Promise.all(seeds.map(traceOf));
  expect(sideBySide).toEqual(first);
  expect(new Set(first).size).toBe(seeds.length);
});
