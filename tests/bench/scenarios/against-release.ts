// Figures from two runs differ by more than most changes do, so the release takes turns with the current code.
import { buildRelease, RELEASES } from "../../../scripts/release.js";
import { type Arena, inArena } from "../arena.ts";
import { againstFastest, interleave, type Scenario } from "../statistics.ts";
import { drainOnce, enqueueOnce, propagateOnce } from "./in-browser.ts";

function againstRelease(
  rounds: number,
  measure: (arena: Arena, name: string) => Promise<number | number[]>,
): Scenario {
  const compare = async (arena: Arena) =>
    againstFastest(await interleave(["ours", "release"], rounds, (name) => measure(arena, name)));
  return {
    run: async () => inArena(compare, { releaseFolder: await buildRelease(RELEASES.at(-1)) }),
    target: "≤ 1.1",
  };
}

export const AGAINST_RELEASE: Record<string, Scenario> = {
  enqueue: againstRelease(10, async (arena, name) => (await enqueueOnce(arena, name, 30)).ours),
  drain: againstRelease(20, drainOnce),
  propagate: againstRelease(8, async (arena, name) => (await propagateOnce(arena, name)).times),
};
