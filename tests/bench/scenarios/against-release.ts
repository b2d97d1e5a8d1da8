// Figures from two runs differ by more than most changes do, so the release takes turns with the current code.
import { buildRelease, RELEASES } from "../../../scripts/release.js";
import { type Arena, inArena } from "../browser/arena.ts";
import { connect, rest } from "../browser/in-browser.ts";
import { againstFastest, interleave, type Scenario } from "../statistics.ts";
import { drainOnce } from "./drain.ts";
import { enqueueOnce } from "./enqueue.ts";

/** Times ten new notes, from a tap to another device. The release's page can neither edit nor show a list. */
function propagateAdded({ devices, bout }: Arena, name: string): Promise<number[]> {
  return bout(name, async ({ open }) => {
    const tapped = await open(devices[0], true);
    const other = await open(devices[1], true);
    await Promise.all([connect(tapped), connect(other)]);
    const times: number[] = [];
    for (let count = 1; count <= 10; count++) {
      await rest(tapped, 800);
      const shown = other.evaluate(async (length) => (await driver).shown(length), count);
      const tappedAt = await tapped.evaluate(async () => {
        const contestant = await driver;
        const at = contestant.now();
        await contestant.add(contestant.note());
        return at;
      });
      times.push((await shown) - tappedAt);
    }
    return times;
  });
}

function againstRelease(
  rounds: number,
  measure: (arena: Arena, name: string) => Promise<number | number[]>,
): Scenario {
  const compare = async (arena: Arena) =>
    againstFastest(await interleave(["ours", "release"], rounds, (name) => measure(arena, name)));
  return {
    run: async () => inArena(compare, { releaseFolder: await buildRelease(RELEASES.at(-1)) }),
    target: { atMost: 1.1 },
  };
}

export const AGAINST_RELEASE: Record<string, Scenario> = {
  enqueue: againstRelease(10, async (arena, name) => (await enqueueOnce(arena, name, 30)).ours),
  drain: againstRelease(20, (arena, name) => drainOnce(arena, name, { screen: true })),
  propagate: againstRelease(8, propagateAdded),
};
