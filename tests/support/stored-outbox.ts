// A screen shows a command, and counts it as waiting, before it is stored. A test that next reloads the page or
// quits the browser must wait for the store, since only a stored command is promised to outlive that.
import { expect, type Page } from "@playwright/test";
import type { StoredAccount } from "../../web/bus/storage/format.ts";

/** Someone must be signed in. */
function readAccount(page: Page): Promise<StoredAccount> {
  return page.evaluate(async () => {
    const resultOf = <T>(request: IDBRequest<T>): Promise<T> =>
      new Promise((resolve, reject) => {
        request.onsuccess = () => resolve(request.result);
        request.onerror = () => reject(request.error);
      });
    const db = await resultOf(indexedDB.open("alexandria-sync"));
    const state = resultOf(db.transaction("records").objectStore("records").get(["state", 0]));
    db.close();
    return (await state).account;
  });
}

/** Waits until the outbox in the device's IndexedDB holds this many batches. */
export async function expectStored(page: Page, batches: number): Promise<void> {
  const countStored = async (): Promise<number> => {
    const { last, settled } = await readAccount(page);
    return last - settled;
  };
  await expect.poll(countStored).toBe(batches);
}

/** Does what sends one batch, and waits until that is stored. It may be settled by then. */
export async function sendAndStore(page: Page, send: () => Promise<void>): Promise<void> {
  const lastSequence = async (): Promise<number> => (await readAccount(page)).last;
  const before = await lastSequence();
  await send();
  await expect.poll(lastSequence).toBeGreaterThan(before);
}
