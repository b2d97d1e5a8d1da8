// A screen shows a command, and counts it as waiting, before it is stored. A test that next reloads the page or
// quits the browser must wait for the store, since only a stored command is promised to outlive that.
import { expect, type Page } from "@playwright/test";
import type { StoredAccount } from "../../web/bus/storage/format.ts";

/** Gives `undefined` until someone is signed in. */
function readAccount(page: Page): Promise<StoredAccount | undefined> {
  return page.evaluate(async () => {
    const resultOf = <T>(request: IDBRequest<T>): Promise<T> =>
      new Promise((resolve, reject) => {
        request.onsuccess = () => resolve(request.result);
        request.onerror = () => reject(request.error);
      });
    const name = "alexandria-sync";
    // Opening one that does not exist would make it, and the app would then find it without its tables.
    if (!(await indexedDB.databases()).some((each) => each.name === name)) return undefined;
    const db = await resultOf(indexedDB.open(name));
    const state = resultOf(db.transaction("records").objectStore("records").get(["state", 0]));
    db.close();
    return (await state)?.account;
  });
}

/** Waits until the outbox in the device's IndexedDB holds this many batches. Use it while none can settle. */
export async function expectStored(page: Page, batches: number): Promise<void> {
  const countStored = async (): Promise<number | undefined> => {
    const account = await readAccount(page);
    return account && account.last - account.settled;
  };
  await expect.poll(countStored).toBe(batches);
}

/** Does what sends one batch, and waits until that is stored. Earlier batches must be stored already. */
export async function sendAndStore(page: Page, send: () => Promise<void>): Promise<void> {
  const lastSequence = async (): Promise<number> => (await readAccount(page))?.last ?? 0;
  const before = await lastSequence();
  await send();
  await expect.poll(lastSequence).toBeGreaterThan(before);
}
