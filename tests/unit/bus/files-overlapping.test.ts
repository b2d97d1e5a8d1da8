// On a quick link with a long round trip, parts of chunks are under way together.
import { expect, test } from "vitest";
import { watch } from "./jobs-rig.ts";
import { Edit, hashOf, RemovePhoto } from "./photos-app.ts";
import { addPhoto, CHUNK, startPhotosRig, statusOf, watchRoute } from "./photos-rig.ts";
import { proxyPage } from "./rig.ts";

const FAR = { requestDelayMs: 50, responseDelayMs: 50 };
const STALLED = { lose: "request", silently: true };

const bytesIn = (uploads) => uploads.reduce((sum, { chunk }) => sum + chunk, 0);

/** Gives the most transfers, and the most bytes of uploads, that have been under way at once. */
function watchPeak({ device, network }) {
  const peak = { requests: 0, bytes: 0 };
  const now = { requests: 0, bytes: 0 };
  device.fetch = (url, init) => {
    if (!url.endsWith("load")) return network.fetch(url, init);
    const bytes = url.endsWith("upload") ? init.body.length - init.body.indexOf(10) - 1 : 0;
    peak.requests = Math.max(peak.requests, ++now.requests);
    now.bytes += bytes;
    peak.bytes = Math.max(peak.bytes, now.bytes);
    return network.fetch(url, init).finally(() => {
      now.requests--;
      now.bytes -= bytes;
    });
  };
  return peak;
}

/** Sends files of these sizes together, and has the network do `fault` to each upload. */
async function upload(sizes, fault) {
  const rig = await startPhotosRig();
  const { phone } = rig;
  const uploads = watchRoute(phone, "upload", fault);
  const peak = watchPeak(phone);
  phone.goOffline();
  const photos = [];
  for (const size of sizes) photos.push(await addPhoto(phone, size));
  // `goOnline` would wait for the uploads.
  phone.network.online = true;
  phone.client.sync();

  async function expectAllWhole() {
    await rig.pass(60_000);
    expect(statusOf(phone)).toMatchObject({ filesWaiting: 0, problems: 0, syncError: undefined });
    for (const { photo, blob } of photos) {
      const { body } = await rig.world.host.server.readFile(photo);
      expect(await hashOf(await new Response(body).blob())).toBe(await hashOf(blob));
    }
  }
  return { ...rig, uploads, peak, photos, expectAllWhole };
}

test("three parts overlap, across files too, and never hold more than a chunk together", async () => {
  // The first file ends with a full part, which does not fit beside two more.
  const sizes = [3 * CHUNK + 352, 2 * CHUNK + 1, 0, 1, 4 * CHUNK];
  const { uploads, peak, expectAllWhole } = await upload(sizes, () => FAR);
  await expectAllWhole();
  expect(peak).toEqual({ requests: 3, bytes: CHUNK });
  expect(bytesIn(uploads)).toBe(sizes.reduce((sum, size) => sum + size));
});

test("parts start at intervals, since those that share the link throughout leave it idle together", async () => {
  const starts = [];
  const rig = await upload([4 * CHUNK], () => {
    starts.push(rig.now());
    return FAR;
  });
  await rig.expectAllWhole();
  expect(new Set(starts).size).toBe(1 + 3 * 3);
});

test.each([
  ["has no delay to hide", {}],
  ["is slow", { requestDelayMs: 3000 }],
])("a link that %s gets whole chunks in turn", async (_, link) => {
  const { uploads, peak, expectAllWhole } = await upload([4 * CHUNK], () => link);
  await expectAllWhole();
  expect([uploads.length, peak.requests]).toEqual([4, 1]);
});

test("a link that turns slow goes back to whole chunks", async () => {
  const { uploads, expectAllWhole } = await upload([6 * CHUNK], ({ offset }) =>
    offset < 2 * CHUNK ? FAR : { requestDelayMs: 3000 },
  );
  await expectAllWhole();
  expect(uploads.at(-1).chunk).toBe(CHUNK);
  expect(bytesIn(uploads)).toBe(6 * CHUNK);
});

test("a part that overtakes the one before it waits for its turn, and is not sent again", async () => {
  const { uploads, expectAllWhole } = await upload([4 * CHUNK], (_, count) =>
    count === 3 ? { ...FAR, requestDelayMs: 400 } : FAR,
  );
  await expectAllWhole();
  expect(bytesIn(uploads)).toBe(4 * CHUNK);
});

test.each([
  ["is lost", { lose: "request" }],
  ["stalls", STALLED],
  ["is refused by a proxy", proxyPage(502)],
  ["comes too late for those after it", { requestDelayMs: 1500 }],
])("a part that %s costs no more than a chunk", async (_, fault) => {
  const { uploads, expectAllWhole } = await upload([5 * CHUNK, 2 * CHUNK], (_, count) =>
    count === 5 ? { ...FAR, ...fault } : FAR,
  );
  await expectAllWhole();
  expect(bytesIn(uploads)).toBeLessThanOrEqual(8 * CHUNK);
});

test("progress does not go back for the parts that gave up waiting for a late one", async () => {
  const { phone, photos, expectAllWhole } = await upload([5 * CHUNK], (_, count) =>
    count === 5 ? { ...FAR, requestDelayMs: 1500 } : FAR,
  );
  const shown = watch(phone.client.file(photos[0].photo));
  await expectAllWhole();
  const progress = shown.filter(({ status }) => status === "uploading").map((file) => file.progress);
  expect(progress.length).toBeGreaterThan(5);
  expect(progress).toEqual(progress.toSorted((a, b) => a - b));
});

test("a lost answer cuts off no other part, and nothing is sent twice", async () => {
  const { uploads, expectAllWhole } = await upload([5 * CHUNK], (_, count) =>
    count === 2 ? { lose: "response", responseDelayMs: 40 } : { ...FAR, requestDelayMs: 400 * (count === 3) },
  );
  await expectAllWhole();
  expect(bytesIn(uploads)).toBe(5 * CHUNK);
});

test("a file that is dropped on its way is sent no further, and the next one is", async () => {
  const { phone, photos, uploads, pass, backstage } = await upload([40 * CHUNK, CHUNK], () => FAR);
  await pass(500);
  await phone.client.send(RemovePhoto(photos[0].photo));
  await pass(10_000);
  expect(bytesIn(uploads)).toBeLessThan(20 * CHUNK);
  expect([statusOf(phone).filesWaiting, backstage.arrived]).toEqual([0, [photos[1].photo]]);
});

test("a refused command's file leaves the count while parts overlap", async () => {
  const { phone, pass } = await upload([100 * CHUNK], () => FAR);
  await pass(500);
  await addPhoto(phone, 1, "reject");
  await pass(500);
  expect(statusOf(phone)).toMatchObject({ filesWaiting: 1, problems: 1 });
});

test("a sign-out ends the parts under way, and starts no more", async () => {
  const { phone, uploads, pass } = await upload([100 * CHUNK], () => FAR);
  await pass(500);
  await phone.client.setUser(null);
  const sent = uploads.length;
  expect(phone.network.awaitsAnswerFrom("upload")).toBe(false);
  await pass(5000);
  expect(uploads).toHaveLength(sent);
});

test("stalled uploads and downloads leave a connection for commands", async () => {
  const { phone, addDevice, pass, settle } = await startPhotosRig();
  const tablet = await addDevice({ user: "ben" });
  const others = [await addPhoto(tablet, 1), await addPhoto(tablet, 2), await addPhoto(tablet, 3)];
  await settle();
  const peak = watchPeak(phone);
  let uploadCount = 0;
  phone.network.faultFor = ({ path }) => {
    if (path === "upload") return ++uploadCount === 1 ? FAR : STALLED;
    return path === "download" ? STALLED : {};
  };
  await addPhoto(phone, 4 * CHUNK);
  await pass(1000);
  for (const { photo } of others) phone.client.file(photo).subscribe(() => {});
  const edit = await phone.client.send(Edit());
  await pass(1000);
  expect([uploadCount, peak.requests, await edit.outcome]).toEqual([4, 4, { status: "accepted" }]);
});
