import type { Page } from "@playwright/test";
import { inArena } from "../arena.ts";
import { openConnection } from "../connection.ts";
import { prepareLoad } from "../load.ts";
import { busSender } from "../senders.ts";
import { withServers } from "../server-process.ts";
import { interleave, median, type Result, result, rounded, type Samples } from "../statistics.ts";
import { addAtOnce, rest } from "./in-browser.ts";

const SCALES = { usual: 1, tenfold: 10 };
const SIZES = ["usual", "tenfold"] as const;
const SENDS = 300;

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
          await sendOneByOne(page, 100);
          await rest(page);
          const before = await heapOf(page);
          const found = await sendOneByOne(page, SENDS);
          bytes[size]?.push(((await heapOf(page)) - before) / SENDS);
          return found;
        },
        0,
      ),
    );
    return { "device, ms until durable": times, "device, bytes of page heap kept": bytes };
  });
}

/** The usual server has 1,000 members, each with 50 commands behind them. */
function onServer(): Promise<Record<string, Samples>> {
  return withServers(["bus", "bus"], async ([usual, tenfold]) => {
    const servers = { usual, tenfold };
    for (const size of SIZES) {
      for (let first = 0; first < 1000 * SCALES[size]; first += 20) {
        const fill = async (_: unknown, index: number): Promise<void> => {
          const connection = await openConnection(servers[size].port, `member${first + index}`);
          await busSender(`member${first + index}`)(connection, 50);
          connection.close();
        };
        await Promise.all(Array.from({ length: 20 }, fill));
      }
    }
    const loads = {
      usual: await prepareLoad([usual.port], busSender),
      tenfold: await prepareLoad([tenfold.port], busSender),
    };
    for (const size of SIZES) await loads[size].run(2000);
    const times = await interleave(SIZES, 7, async (size) => 1000 / (await loads[size].run(1000)));
    const heap = await interleave(SIZES, 1, async (size) => (await servers[size].usage()).heapBytes / 1e6);
    for (const size of SIZES) loads[size].close();
    return { "server, ms": times, "server, MB of heap under the same load": heap };
  });
}

/** The worst of the four ratios. */
export async function growth(): Promise<Result> {
  const measured = Object.entries({ ...(await onDevice()), ...(await onServer()) }).map(
    ([what, { usual, tenfold }]) => result(median(tenfold), median(usual), what, []),
  );
  const worst = measured.reduce((a, b) => (a.ratio >= b.ratio ? a : b));
  const details = measured.map(
    ({ unit, ours, reference, ratio }) => `${unit}: ${reference} → ${ours} (${rounded(ratio)})`,
  );
  return { ...worst, details };
}
