import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ROOT } from "../../scripts/run.js";
import { startProxy } from "../support/fault-proxy.ts";
import { removeFolder } from "../support/scratch.ts";
import { driveFirefox } from "./drivers/puppeteer.ts";
import { buildNotesApp, NotesServer } from "./notes-app/notes-server.ts";

/** Runs in the page. Sends large notes until one is refused. */
async function fill() {
  const stored: string[] = [];
  try {
    while (stored.length < 100) {
      const bytes = crypto.getRandomValues(new Uint8Array(60_000));
      await add(`${stored.length}`, btoa(String.fromCharCode(...bytes)));
      stored.push(`${stored.length}`);
    }
  } catch ({ name }) {
    return { stored, error: name };
  }
  return { stored };
}

// Unlike Chromium, Firefox needs room even to delete.
test("Firefox with its quota full refuses a send, and loses none that it took", async () => {
  const built = join(ROOT, `dist/.notes-app-${process.pid}`);
  onTestFinished(() => removeFolder(built));
  await buildNotesApp(built);
  const server = await NotesServer.create(built);
  onTestFinished(() => server.close());
  await server.start();
  const proxy = await startProxy(server.url);
  onTestFinished(() => proxy.close());
  const browser = await driveFirefox({ "dom.quotaManager.temporaryStorage.fixedLimit": 3000 });
  onTestFinished(() => browser.close());
  const status = () => expect.poll(() => browser.evaluate(() => view()));

  await browser.open(proxy.url);
  await browser.evaluate(() => client.setUser("writer"));
  await status().toMatchObject({ host: "worker", notes: [] });
  const down = proxy.respond("/bus/", { status: 502 });
  const { stored, error } = await browser.evaluate(fill);
  expect([error, stored.length > 0]).toEqual(["QuotaExceededError", true]);

  down.clear();
  await browser.evaluate(() => client.sync());
  await expect.poll(() => server.notes()).toEqual(stored);
  await status().toMatchObject({ waiting: 0 });
});
