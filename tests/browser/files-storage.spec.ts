import type { Page } from "@playwright/test";
import {
  addNotes,
  debug,
  eventually,
  expect,
  expectSettled,
  expectView,
  signIn,
} from "./notes-app/fixtures.ts";
import { addPhoto, expectPhoto, openAsWriter, test } from "./photos-app/fixtures.ts";
import { CHUNK, countUploaded } from "./photos-app/uploads.ts";

/** How many bytes of files the device's IndexedDB holds. */
function storedBytes(tab: Page): Promise<number> {
  return tab.evaluate(async () => {
    const resultOf = (request) =>
      new Promise((resolve, reject) => {
        request.onsuccess = () => resolve(request.result);
        request.onerror = () => reject(request.error);
      });
    const db = await resultOf(indexedDB.open("alexandria-sync"));
    const records = await resultOf(db.transaction("records").objectStore("records").getAll());
    db.close();
    return records.reduce((sum, record) => sum + (record?.bytes?.byteLength ?? 0), 0);
  });
}

test("an unsent file waits out another user's sign-in, hidden from them, and then goes", async ({
  tab,
  device,
  faultProxy,
}) => {
  const switchTo = async (user: string) => {
    await device.context.addCookies([{ name: "user", value: user, url: faultProxy.url }]);
    await tab.evaluate((user) => client.setUser(user), user);
  };
  const outage = faultProxy.respond("/bus/", { status: 502 });
  const photo = await addPhoto(tab, 2.5 * CHUNK);
  await expectPhoto(tab, photo, "uploading");

  await switchTo("other");
  outage.clear();
  await tab.evaluate(() => client.sync());
  await expectView(tab, { user: "other", connection: "online", waiting: 0, filesWaiting: 0 });
  await eventually(() => tab.evaluate((id) => viewFile(id), photo.id)).toEqual({
    status: "missing",
    url: "",
  });
  expect([await storedBytes(tab), countUploaded(faultProxy)]).toEqual([2.5 * CHUNK, 0]);

  await tab.reload();
  await switchTo("writer");
  // The server calls a file whole only if its hash is right.
  await expectPhoto(tab, photo, "ready");
  expect(countUploaded(faultProxy)).toBe(2.5 * CHUNK);
});

test("a full store refuses a file, keeps none of it, and takes a smaller one", async ({
  device,
  server,
  faultProxy,
}) => {
  // Chromium asks for the room that is left only now and then, so the quota is set before the first write.
  const tab = await device.open("/empty");
  await debug(tab, "Storage.overrideQuotaForOrigin", { origin: faultProxy.url, quotaSize: 4_000_000 });
  await tab.goto("/");
  await signIn(tab);
  const outage = faultProxy.respond("/bus/", { status: 502 });
  const earlier = await addPhoto(tab, CHUNK);

  const refusal = await tab.evaluate(() =>
    addPhoto(5_000_000).catch(({ name, message }) => ({ name, message })),
  );
  expect(refusal).toEqual({ name: "QuotaExceededError", message: "This device's storage is full." });
  await expectView(tab, { waiting: 1, filesWaiting: 1, problems: 0 });
  expect(await storedBytes(tab)).toBe(CHUNK);

  const later = await addPhoto(tab, CHUNK);
  await addNotes(tab, "room again");
  outage.clear();
  await tab.evaluate(() => client.sync());
  await expectSettled(tab, server, ["room again"]);
  for (const photo of [earlier, later]) await expectPhoto(tab, photo, "ready");
  expect(countUploaded(faultProxy)).toBe(2 * CHUNK);
});

const SCRIPT = "<script>localStorage.ran = 'yes'</script>";
const PAGES = {
  "text/html": `<!doctype html>${SCRIPT}`,
  "image/svg+xml": `<svg xmlns="http://www.w3.org/2000/svg">${SCRIPT}</svg>`,
};

/** Opens a URL in a tab of its own, and gives whether its script ran with the app's origin. */
async function runsScript(tab: Page, url: string): Promise<boolean> {
  const opened = await tab.context().newPage();
  // A URL that the browser saves, and does not show, fails the navigation.
  await opened.goto(url).catch(({ message }) => expect(message).toContain("Download is starting"));
  await opened.goto("/empty");
  const ran = await opened.evaluate(() => localStorage.ran === "yes");
  await opened.evaluate(() => localStorage.clear());
  await opened.close();
  return ran;
}

test("an HTML or SVG file that is opened by its URL runs no script, on either device", async ({
  tab,
  newDevice,
}) => {
  const elsewhere = await openAsWriter(newDevice());
  for (const [type, text] of Object.entries(PAGES)) {
    const plainUrl = await tab.evaluate(
      ([type, text]) => URL.createObjectURL(new Blob([text], { type })),
      [type, text],
    );
    expect(await runsScript(tab, plainUrl), `${type} past the bus`).toBe(true);

    const file = await tab.evaluate(([type, text]) => addFile(new Blob([text], { type })), [type, text]);
    for (const reader of [tab, elsewhere]) {
      await expectPhoto(reader, file, "ready");
      const url = await reader.locator(`[id="${file.id}"][href]`).getAttribute("href");
      expect(await runsScript(reader, url), type).toBe(false);
    }
  }
});
