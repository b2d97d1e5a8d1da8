import { SIZES } from "../../shared/bus/sizes.ts";

/** Values small enough that a few dozen tokens cross each bound. */
const TINY = {
  rowsPerPage: [1, 1, 2, 3],
  bytesPerPage: [1, 150, 400],
  cursorLength: [1, 60],
  keysPerDrain: [1, 2],
  leastPatchedLength: [1],
  responseMemory: [400, 3000],
  eventsPerReply: [1, 2, 3],
  batchesPerRequest: [1, 2, 3],
  batchesPerRecord: [1, 2],
  sparePages: [1, 3, 6],
  pagesPerRead: [1, 3],
  keptEvents: [1, 4, 10],
  cacheBudget: [SIZES.leastCacheCost, 2 * SIZES.leastCacheCost],
};

/** For an app whose files have up to about a hundred bytes, and which caches nothing else. */
export const TINY_FOR_FILES = {
  batchesPerRequest: TINY.batchesPerRequest,
  batchesPerRecord: TINY.batchesPerRecord,
  bytesPerChunk: [32, 32, 64],
  fileBudget: [1, 150, 40_000],
  leastFileCost: [1, 50],
};

/** One seed in five has the real sizes. Each of the others makes its own choice of them tiny. */
export function drawSizes({ chance, pick }, choices = TINY) {
  if (chance(0.2)) return SIZES;
  const tiny = Object.entries(choices).filter(() => chance(0.6));
  return { ...SIZES, ...Object.fromEntries(tiny.map(([name, values]) => [name, pick(values)])) };
}
