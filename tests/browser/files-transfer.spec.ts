import { addNotes, eventually, expect, expectView, SEND, workerOf } from "./notes-app/fixtures.ts";
import { addPhoto, expectPhoto, openAsWriter, test } from "./photos-app/fixtures.ts";
import { CHUNK, countUploaded, UPLOAD, uploadFrom } from "./photos-app/uploads.ts";

const SIZE = 5_000_000;

test("three photos taken offline outlast a killed browser, follow a later edit, and resume after each cut", async ({
  tab,
  device,
  newDevice,
  server,
  faultProxy,
}) => {
  await device.installed();
  await faultProxy.close();
  const photos = [await addPhoto(tab, SIZE), await addPhoto(tab, SIZE), await addPhoto(tab, SIZE)];
  await addNotes(tab, "the edit");
  await device.kill();

  const reopened = await device.open();
  await expectView(reopened, { connection: "offline", waiting: 4, filesWaiting: 3, notes: ["the edit"] });
  for (const photo of photos) await expectPhoto(reopened, photo, "uploading");
  const retryNow = () => reopened.evaluate(() => client.sync());
  Object.assign(faultProxy, { latencyMs: 20, bytesPerSecond: 8_000_000, answersBadGateway: true });

  let stalled = faultProxy.hang(uploadFrom(3 * CHUNK), 1);
  await test.step("edits are confirmed ahead of the photos", async () => {
    await faultProxy.listen();
    await retryNow();
    await stalled.struck;
    const first = faultProxy.requests.find(({ path }) => path === SEND || path === UPLOAD);
    expect(first.body).toContain("the edit");
    await addNotes(reopened, "during the upload");
    await expectView(reopened, { waiting: 0, filesWaiting: 3 });
    expect(server.notes()).toEqual(["the edit", "during the upload"]);
  });

  await test.step("the link is cut under a chunk", async () => {
    await faultProxy.close();
    await expectView(reopened, { connection: "offline" });
    stalled = faultProxy.hang(uploadFrom(6 * CHUNK), 1);
    await faultProxy.listen();
    await retryNow();
    await stalled.struck;
  });

  await test.step("the server is killed under a chunk", async () => {
    await server.kill();
    stalled.clear();
    const chunk = await stalled.struck;
    await eventually(() => chunk.open).toBe(false);
    stalled = faultProxy.holdResponse(uploadFrom(8 * CHUNK), Infinity);
    await server.start();
    await retryNow();
    // The chunk may go in parts, and the next cut is to come under their answers alone.
    const isStored = () =>
      faultProxy.requests.some(({ response }) => response?.includes(`"received":${9 * CHUNK}`));
    await eventually(isStored).toBe(true);
  });

  await test.step("the link is cut under the answer to a chunk, which is not sent again", async () => {
    await faultProxy.close();
    stalled.clear();
    await expectView(reopened, { connection: "offline" });
    await faultProxy.listen();
    await retryNow();
    await expectView(reopened, { filesWaiting: 0, problems: 0 });
  });
  const sentTwice = countUploaded(faultProxy) - 3 * SIZE;
  expect(sentTwice).toBeGreaterThan(0);
  expect(sentTwice, "one chunk for each that was lost").toBeLessThanOrEqual(2 * CHUNK);

  Object.assign(faultProxy, { latencyMs: 0, bytesPerSecond: Infinity });
  const elsewhere = await openAsWriter(newDevice());
  for (const photo of photos) await expectPhoto(elsewhere, photo, "ready");
});

test("with every tab closed, Background Sync finishes an upload", async ({ tab, device, faultProxy }) => {
  await device.installed();
  const worker = workerOf(device);
  const outage = faultProxy.respond(uploadFrom(2 * CHUNK), { status: 502 });
  const photo = await addPhoto(tab, 5 * CHUNK);
  await outage.struck;
  await expectView(tab, { waiting: 0, filesWaiting: 1 });
  await device.closeTabs();
  // The browser keeps the tag only while the worker says that work is left.
  await eventually(() => worker.evaluate(() => registration.sync.getTags())).toEqual(["alexandria-sync"]);
  await device.stopWorkers();
  const isWhole = () =>
    faultProxy.requests.some(({ path, response }) => path === UPLOAD && response?.includes('"whole"'));
  expect(isWhole()).toBe(false);

  outage.clear();
  await device.dispatchSync("alexandria-sync");
  await eventually(isWhole).toBe(true);
  const reopened = await device.open();
  await expectView(reopened, { filesWaiting: 0 });
  await expectPhoto(reopened, photo, "ready");
});

test.describe("over plain HTTP, with the engine in the page", () => {
  test.use({ host: "page" });

  test("a tab's first photo is attached offline, and reaches another device", async ({
    tab,
    newDevice,
    faultProxy,
  }) => {
    expect(await tab.evaluate(() => [crypto.subtle, navigator.serviceWorker])).toEqual([
      undefined,
      undefined,
    ]);
    await tab.waitForFunction(() =>
      performance.getEntries().some(({ name }) => name.includes("/file-support")),
    );
    const outage = faultProxy.offline();
    const photo = await addPhoto(tab, 2.5 * CHUNK);
    await expectPhoto(tab, photo, "uploading");

    outage.clear();
    await tab.reload();
    await expectView(tab, { host: "page", connection: "online", waiting: 0, filesWaiting: 0 });
    await expectPhoto(await openAsWriter(newDevice()), photo, "ready");
  });
});
