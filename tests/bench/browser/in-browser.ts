// What the rows that run in a browser have in common.
import type { Page } from "@playwright/test";

export const SYNCING = ["ours", "replicache", "pouchdb", "rxdb"];
/** These two send one write at a time, keep no data to show, and bring nothing back. */
export const SENDING_ONLY = ["tanstack", "workbox"];

export const connect = (page: Page): Promise<unknown> =>
  page.evaluate(async () => void (await (await driver).connect?.()));

/** Lets whatever the last step started come to rest. */
export const rest = (page: Page, ms = 400): Promise<void> => page.waitForTimeout(ms);

/** Throws unless the server holds so many of this page's notes. */
export async function checkServerHas(page: Page, name: string, notes: number): Promise<void> {
  // A release's server cannot be asked.
  if (name === "release") return;
  const found = await page.evaluate(async () => (await fetch("/stored")).json());
  if (found !== notes) throw new Error(`The server has ${found} of ${name}'s ${notes} notes.`);
}

/** Throws unless a new page finds so many notes that have not been sent. */
export async function checkDeviceHas(page: Page, name: string, notes: number): Promise<void> {
  await page.reload();
  const found = await page.evaluate(async () => (await driver).countWaiting?.());
  if (found !== notes) throw new Error(`${name} has stored ${found} notes of ${notes}.`);
}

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
