import type { Cookie } from "@playwright/test";
import { byDue, JOBS_SHOWN, type Job, textOf } from "../apps/jobs.ts";
import type { Arena } from "../browser/arena.ts";
import { checkStored, download, inLargeArena } from "../browser/large-arena.ts";
import type { LargeDriver } from "../contestants/large-contestant.ts";
import { againstFastest, interleaveWithFinal, type Result } from "../statistics.ts";

declare const driver: Promise<LargeDriver>;

const CONTESTANTS = ["ours", "replicache", "pouchdb", "rxdb"];

interface Screen {
  url: string;
  /** The origins differ only by port, so they would share these. */
  cookies: Cookie[];
}

/** Has each contestant store the jobs at its own origin. All end offline. */
async function storeJobs(
  { devices: [device], bout }: Arena,
  names: string[],
  jobs: Job[],
): Promise<Record<string, Screen>> {
  const screens: Record<string, Screen> = {};
  for (const name of names) {
    screens[name] = await bout(
      `${name}-large`,
      async ({ open, proxy, url }) => {
        const page = await open(device, true);
        await download(page, name);
        proxy.setOnline(false);
        await checkStored(page, name, jobs);
        return { url: `${url}?screen`, cookies: await device.context.cookies() };
      },
      0,
    );
  }
  return screens;
}

/** Launches the browser anew, and gives the time from the navigation until the page lists these jobs. */
async function startOnce(
  { devices: [device] }: Arena,
  { url, cookies }: Screen,
  first: Job[],
): Promise<number> {
  await device.quit();
  const page = await device.open("about:blank");
  await device.context.addCookies(cookies);
  await page.waitForTimeout(1000);
  await page.goto(url);
  const shownAt = await page.evaluate(async () => (await driver).shownAt);
  if ((await page.textContent("main")) !== textOf(first)) throw new Error(`${url} lists other jobs.`);
  return shownAt;
}

export function coldStart(): Promise<Result> {
  return inLargeArena(20_000, async (arena, jobs) => {
    const screens = await storeJobs(arena, CONTESTANTS, jobs);
    const first = jobs.toSorted(byDue).slice(0, JOBS_SHOWN);
    return againstFastest(
      await interleaveWithFinal(CONTESTANTS, { all: 5, final: 6 }, (name) =>
        startOnce(arena, screens[name], first),
      ),
    );
  });
}
