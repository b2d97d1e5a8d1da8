import { SIZES } from "../../../shared/bus/sizes.ts";
import { createDice } from "../../../test-kit/simulation/dice.ts";

/** Values small enough that a few dozen tokens cross each bound. */
const TINY = {
  rowsPerPage: [1, 1, 2, 3],
  eventsPerReply: [1, 2, 3],
  batchesPerRequest: [1, 2, 3],
  batchesPerRecord: [1, 2],
  sparePages: [1, 3, 6],
  pagesPerRead: [1, 3],
  keptEvents: [1, 4, 10],
  cacheBudget: [SIZES.leastCacheCost, 2 * SIZES.leastCacheCost],
};

/** One seed in five has the real sizes. Each of the others makes its own choice of them tiny. */
export function drawSizes(seed) {
  // Dice of their own, or the sizes would go hand in hand with the seed's first draws, which are its faults.
  const { chance, pick } = createDice(-seed);
  if (chance(0.2)) return SIZES;
  const tiny = Object.entries(TINY).filter(() => chance(0.6));
  return { ...SIZES, ...Object.fromEntries(tiny.map(([name, values]) => [name, pick(values)])) };
}
