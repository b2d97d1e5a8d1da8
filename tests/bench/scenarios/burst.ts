import type { Page } from "@playwright/test";
import { type Arena, inArena } from "../browser/arena.ts";
import {
  addAtOnce,
  checkDeviceHas,
  rest,
  SENDING_ONLY,
  SYNCING,
  type WriteTimes,
} from "../browser/in-browser.ts";
import { againstFastest, interleave, median, type Result, rounded, summarise } from "../statistics.ts";

const WRITES = 1000;
const OURS_IN_BULK = "ours, as ten sends of 100 commands";

function addInBulk(page: Page): Promise<WriteTimes> {
  return page.evaluate(async (length) => {
    const contestant = await driver;
    const notes = Array.from({ length }, contestant.note);
    const start = performance.now();
    await (contestant.addAll?.(notes) ?? Promise.all(notes.map((note) => contestant.add(note))));
    const acknowledged = performance.now() - start;
    await contestant.stored?.();
    return { acknowledged, stored: performance.now() - start };
  }, WRITES);
}

/** Offline and with no screen. Afterwards a new page must find every note. */
function burstOnce({ devices: [device], bout }: Arena, name: string, { inBulk }: { inBulk: boolean }) {
  return bout(name, async ({ open, proxy }) => {
    const page = await open(device, false);
    await rest(page, 200);
    proxy.setOnline(false);
    await rest(page);
    const times = await (inBulk ? addInBulk(page) : addAtOnce(page, WRITES));
    await checkDeviceHas(page, name, WRITES);
    return times;
  });
}

/** Ours is a thousand sends, each with an outcome of its own. A peer uses its bulk call, if it has one. */
export function burst(): Promise<Result> {
  return inArena(async (arena) => {
    const early: number[] = [];
    const { [OURS_IN_BULK]: inBulk = [], ...samples } = await interleave(
      [OURS_IN_BULK, ...SYNCING, ...SENDING_ONLY],
      5,
      async (name) => {
        const contestant = name === OURS_IN_BULK ? "ours" : name;
        const { acknowledged, stored } = await burstOnce(arena, contestant, { inBulk: name !== "ours" });
        if (name === "replicache") early.push(acknowledged);
        return stored;
      },
    );
    const found = againstFastest(
      samples,
      summarise({ "replicache, until it acknowledges from memory": early, [OURS_IN_BULK]: inBulk }, "ms"),
    );
    found.details.push(`ten sends ÷ the fastest peer: ${rounded(median(inBulk) / found.reference)}`);
    return found;
  });
}
