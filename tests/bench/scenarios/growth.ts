import type { Page } from "@playwright/test";
import { inArena } from "../browser/arena.ts";
import { addAtOnce, checkDeviceHas, rest } from "../browser/in-browser.ts";
import { interleave, median, middleMean, type Result, result, type Samples } from "../statistics.ts";
import { onServer, SCALES, SIZES } from "./growth-on-server.ts";

const WARM_UP_SENDS = 100;
const SENDS = 300;

/** For each figure, of time and of memory. */
export const GROWTH_TARGET = { atMost: 1.3 };

async function heapOf(page: Page): Promise<number> {
  const session = await page.context().newCDPSession(page);
  await session.send("HeapProfiler.collectGarbage");
  const { usedSize } = await session.send("Runtime.getHeapUsage");
  await session.detach();
  return usedSize;
}

function sendOneByOne(page: Page, count: number): Promise<number[]> {
  return page.evaluate(async (length) => {
    const contestant = await driver;
    const times: number[] = [];
    while (times.length < length) {
      await new Promise((resolve) => setTimeout(resolve, 10));
      const start = performance.now();
      await contestant.add(contestant.note());
      times.push(performance.now() - start);
    }
    return times;
  }, count);
}

/** The usual device has 100 cached responses, 1,000 batches of history and 500 in its outbox. */
function onDevice(): Promise<Record<string, Samples>> {
  return inArena(async ({ devices: [device], bout }) => {
    const bytes: Samples = { usual: [], tenfold: [] };
    const times = await interleave(SIZES, 3, (size) =>
      bout(
        "ours-react",
        async ({ open, proxy }) => {
          const page = await open(device, false);
          await page.evaluate(async (count) => (await driver).fillCache(count), 100 * SCALES[size]);
          await addAtOnce(page, 1000 * SCALES[size]);
          await page.evaluate(async () => (await driver).drain());
          proxy.setOnline(false);
          await addAtOnce(page, 500 * SCALES[size]);
          await page.reload();
          await sendOneByOne(page, WARM_UP_SENDS);
          await rest(page);
          const before = await heapOf(page);
          const found = await sendOneByOne(page, SENDS);
          bytes[size]?.push(((await heapOf(page)) - before) / SENDS);
          await checkDeviceHas(page, "ours", 500 * SCALES[size] + WARM_UP_SENDS + SENDS);
          return middleMean(found);
        },
        0,
      ),
    );
    return { "device, ms until durable": times, "device, bytes of page heap kept": bytes };
  });
}

/** The worst of the ratios. */
export async function growth(): Promise<Result> {
  const measured = Object.entries({ ...(await onDevice()), ...(await onServer()) }).map(
    ([what, { usual, tenfold }]) => result(median(tenfold), median(usual), what, []),
  );
  const worst = measured.reduce((a, b) => (a.ratio >= b.ratio ? a : b));
  const conditions = measured.map(({ unit, ours, reference, ratio }) => ({
    what: `${unit}, ${reference} → ${ours}`,
    value: ratio,
    target: GROWTH_TARGET,
  }));
  return { ...worst, conditions };
}
