import { createHash } from "node:crypto";
import type { Page } from "@playwright/test";
import { inventJobs, type Job, textOf } from "../apps/jobs.ts";
import type { LargeDriver } from "../contestants/large-contestant.ts";
import { type Arena, inArena } from "./arena.ts";

declare const driver: Promise<LargeDriver>;

/** How many rows a peer asks for at a time. Larger and smaller pages are no faster. */
const PAGE_SIZES: Record<string, number> = { rxdb: 10_000, pouchdb: 5000 };

/** An arena whose server has so many jobs. */
export function inLargeArena<T>(count: number, run: (arena: Arena, jobs: Job[]) => Promise<T>): Promise<T> {
  return inArena((arena) => run(arena, inventJobs(count)), { server: "large", env: { JOBS: String(count) } });
}

/** Gives the time until every job is stored. */
export function download(page: Page, name: string): Promise<number> {
  return page.evaluate(async (pageSize) => {
    const contestant = await driver;
    const start = performance.now();
    await contestant.download(pageSize);
    return performance.now() - start;
  }, PAGE_SIZES[name] ?? 0);
}

/** Reloads the page, which must be offline, and throws unless it then has exactly these jobs. */
export async function checkStored(page: Page, name: string, jobs: Job[]): Promise<void> {
  await page.reload();
  const expected = createHash("sha256").update(textOf(jobs).split("\n").sort().join("\n")).digest("base64");
  if ((await page.evaluate(async () => (await driver).digest())) !== expected)
    throw new Error(`${name} has not stored the server's jobs.`);
}
