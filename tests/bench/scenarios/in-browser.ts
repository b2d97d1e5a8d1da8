// What the rows that run in a browser have in common.
import type { Page } from "@playwright/test";
import { inArena } from "../arena.ts";
import { againstFastest, interleave, type Result } from "../statistics.ts";

export const SYNCING = ["ours", "replicache", "pouchdb", "rxdb"];
/** These two send one write at a time, keep no data to show, and bring nothing back. */
export const SENDING_ONLY = ["tanstack", "workbox"];

export const connect = (page: Page): Promise<unknown> =>
  page.evaluate(async () => void (await (await driver).connect?.()));

/** Lets whatever the last step started come to rest. */
export const rest = (page: Page, ms = 400): Promise<void> => page.waitForTimeout(ms);

export interface WriteTimes {
  acknowledged: number;
  stored: number;
}

/** Starts so many separate writes together. */
export function addAtOnce(page: Page, count: number): Promise<WriteTimes> {
  return page.evaluate(async (length) => {
    const contestant = await driver;
    const notes = Array.from({ length }, contestant.note);
    const start = performance.now();
    await Promise.all(notes.map((note) => contestant.add(note)));
    const acknowledged = performance.now() - start;
    await contestant.stored?.();
    return { acknowledged, stored: performance.now() - start };
  }, count);
}

export function start(): Promise<Result> {
  const CACHED = 200;
  return inArena(async ({ devices: [device, seeder], bout }) => {
    const samples = await interleave(SYNCING, 3, (name) =>
      bout(name, async ({ open, proxy, url }) => {
        const source = await open(seeder, false);
        await addAtOnce(source, CACHED);
        await source.evaluate(async () => void (await (await driver).drain()));
        await seeder.quit();
        const first = await open(device, true);
        await connect(first);
        await first.evaluate(async (length) => (await driver).shown(length), CACHED);
        // Replicache stores what it pulled when the browser is idle.
        await rest(first, 2000);
        proxy.setOnline(false);

        const times: number[] = [];
        for (let launch = 0; launch < 4; launch++) {
          await device.quit();
          const page = await device.open("about:blank");
          await rest(page, 1000);
          await page.goto(`${url}?screen`);
          times.push(
            await page.evaluate(
              async (length) => (await (await driver).shown(length)) - performance.timeOrigin,
              CACHED,
            ),
          );
        }
        return times;
      }),
    );
    return againstFastest(samples);
  });
}
