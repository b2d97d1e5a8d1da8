import { expect, test } from "vitest";
import { DAY } from "./notes-app.ts";
import { AddPhoto, blobOf, Edit, hashOf, RemovePhoto } from "./photos-app.ts";
import {
  addPhoto,
  bytesOn,
  CHUNK,
  mendNetwork,
  stallUploads,
  startPhotosRig,
  statusOf,
  watchRoute,
} from "./photos-rig.ts";
import { proxyPage } from "./rig.ts";

test.each([0, 1, CHUNK, 3 * CHUNK + 7])(
  "a file of %i bytes attached offline reaches another user after a restart",
  async (size) => {
    const { phone, addDevice, backstage } = await startPhotosRig();
    phone.goOffline();
    const { photo, blob } = await addPhoto(phone, size);
    await phone.restart();
    expect(statusOf(phone)).toMatchObject({ waiting: 1, filesWaiting: 1 });
    const own = await phone.readFile(photo);
    expect([own.status, await hashOf(own.blob)]).toEqual(["uploading", await hashOf(blob)]);

    await phone.goOnline();
    expect(statusOf(phone)).toMatchObject({ waiting: 0, filesWaiting: 0 });
    expect(await phone.readFile(photo)).toEqual({ status: "ready", progress: 1, blob: own.blob });
    const seen = await (await addDevice({ user: "ben" })).readFile(photo);
    expect([seen.status, seen.blob.type, await hashOf(seen.blob)]).toEqual([
      "ready",
      "image/jpeg",
      await hashOf(blob),
    ]);
    expect(backstage.described).toEqual([{ id: photo, size, type: "image/jpeg", hash: await hashOf(blob) }]);
    expect(backstage.arrived).toEqual([photo]);
  },
);

test("an attached file shows at once, is not stored before its command, and never loses its blob on the way", async () => {
  const { phone, settle } = await startPhotosRig();
  const photo = await phone.client.attach(blobOf(3 * CHUNK));
  const live = phone.client.file(photo);
  expect((await phone.readFile(photo)).status).toBe("local");
  expect(bytesOn(phone)).toBe(0);
  const { blob } = live.get();
  const shown = [];
  live.subscribe(() => shown.push(live.get()));
  await phone.client.send(AddPhoto({ photo }));
  await settle();
  expect([...new Set(shown.map(({ status }) => status))]).toEqual(["uploading", "ready"]);
  expect(shown.map(({ progress }) => progress)).toEqual([0, 1 / 3, 2 / 3, 1]);
  expect(shown.filter((state) => state.blob !== blob)).toEqual([]);
});

test("a stalled upload holds up no command, is counted and explained, and shows to others as on its way", async () => {
  const { phone, addDevice, pass, backstage } = await startPhotosRig();
  const tablet = await addDevice({ user: "ben" });
  stallUploads(phone, CHUNK);
  const { photo } = await addPhoto(phone, 4 * CHUNK);
  const edit = await phone.client.send(Edit());
  const seen = tablet.client.file(photo);
  await pass(1);
  seen.subscribe(() => {});
  await pass(5000);
  expect(await edit.outcome).toEqual({ status: "accepted" });
  expect(statusOf(phone)).toMatchObject({ waiting: 0, filesWaiting: 1, syncError: { code: "unreachable" } });
  expect(seen.get()).toEqual({ status: "on-its-way", progress: 0.25, blob: undefined });
  expect(backstage.arrived).toEqual([]);

  mendNetwork(phone);
  await pass(21_000);
  expect(seen.get().status).toBe("ready");
  expect(statusOf(phone).syncError).toBeUndefined();
});

test("after a lost answer an upload goes on from the last byte stored", async () => {
  const { phone, settle } = await startPhotosRig();
  const uploads = watchRoute(phone, "upload", (_, count) => count === 2 && { lose: "response" });
  await addPhoto(phone, 4 * CHUNK);
  await settle();
  expect(uploads.reduce((sum, { chunk }) => sum + chunk, 0)).toBe(4 * CHUNK);
});

test("a download goes on from the last byte stored after a restart, and the file then shows offline", async () => {
  const { phone, addDevice, settle } = await startPhotosRig();
  const { photo, blob } = await addPhoto(phone, 4 * CHUNK);
  await settle();
  const tablet = await addDevice({ user: "ben" });
  watchRoute(tablet, "download", ({ offset }) => offset === 3 * CHUNK && { lose: "response" });
  expect(await tablet.readFile(photo)).toMatchObject({ status: "downloading", progress: 0.75 });
  await tablet.restart();
  const downloads = watchRoute(tablet, "download");
  await tablet.readFile(photo);
  expect(downloads.map(({ offset }) => offset)).toEqual([3 * CHUNK]);
  tablet.goOffline();
  await tablet.restart();
  expect(await hashOf((await tablet.readFile(photo)).blob)).toBe(await hashOf(blob));
});

test("a file gets past a proxy that takes only small bodies, and a portal's page is never taken for its bytes", async () => {
  const { phone, addDevice, settle, pass } = await startPhotosRig();
  const uploads = watchRoute(phone, "upload", ({ chunk }) => chunk > CHUNK / 4 && proxyPage(413));
  const { photo, blob } = await addPhoto(phone, 4 * CHUNK);
  await settle();
  expect(uploads).toHaveLength(2 + 16);
  const tablet = await addDevice({ user: "ben" });
  watchRoute(tablet, "download", (_, count) => count % 2 && proxyPage(200));
  await tablet.readFile(photo);
  await pass(30_000);
  expect(await hashOf((await tablet.readFile(photo)).blob)).toBe(await hashOf(blob));
});

test("a file that a proxy always refuses holds up no other", async () => {
  const { phone, pass, backstage } = await startPhotosRig();
  phone.goOffline();
  const refused = await addPhoto(phone, CHUNK);
  const other = await addPhoto(phone, CHUNK + 1);
  watchRoute(phone, "upload", ({ file }) => file === refused.photo && proxyPage(403));
  phone.device.setOnline(true);
  await pass(5000);
  expect(backstage.arrived).toEqual([other.photo]);
  expect(statusOf(phone)).toMatchObject({ filesWaiting: 1, syncError: { code: "http-error" } });
});

test("a refused command uploads nothing, and keeps its file for a retry", async () => {
  const { phone, settle, backstage, storedBytes, database } = await startPhotosRig();
  const uploads = watchRoute(phone, "upload");
  const { id, photo } = await addPhoto(phone, 2 * CHUNK, "reject");
  await settle();
  expect([uploads, database.peek("select * from bus_files")]).toEqual([[], []]);
  expect(statusOf(phone)).toMatchObject({ problems: 1, filesWaiting: 0 });
  await phone.restart();
  expect((await phone.readFile(photo)).status).toBe("local");

  backstage.isStrict = false;
  await phone.client.retry(id);
  await settle();
  expect(storedBytes()).toBe(2 * CHUNK);
});

test("the file of a failed command goes when an operator retries it, though its user has dismissed it", async () => {
  const { phone, settle, pass, backstage, storedBytes, world } = await startPhotosRig();
  const { id } = await addPhoto(phone, 2 * CHUNK, "throw");
  await settle();
  await phone.client.dismiss(id);
  backstage.isStrict = false;
  await world.host.server.errors.retry(id);
  await pass(30_000);
  expect(storedBytes()).toBe(2 * CHUNK);
});

test("a cancel or a dismissal frees the file's bytes", async () => {
  const { phone, settle, storedBytes } = await startPhotosRig();
  const refused = await addPhoto(phone, CHUNK, "reject");
  await settle();
  phone.goOffline();
  await phone.client.dismiss(refused.id);
  await settle();
  expect(bytesOn(phone)).toBe(0);

  await phone.client.cancel((await addPhoto(phone, CHUNK)).id);
  await phone.goOnline();
  expect([bytesOn(phone), storedBytes(), statusOf(phone).filesWaiting]).toEqual([0, 0, 0]);
});

test("a file past the limit is refused before it is stored, and a device learns the server's own limit", async () => {
  const usual = await startPhotosRig();
  await expect(usual.phone.client.attach(new Blob([new Uint8Array(25_000_001)]))).rejects.toThrow(
    "at most 25 MB",
  );
  await expect(usual.phone.client.attach("photo.jpg")).rejects.toThrow("attach takes a Blob");
  const { phone } = await startPhotosRig({ files: { maxBytes: 2000 } });
  phone.goOffline();
  await phone.restart();
  await expect(phone.client.attach(blobOf(2001))).rejects.toThrow("at most 2 kB");
  await expect(phone.client.attach(blobOf(2000))).resolves.toHaveLength(36);
});

test("each user has a quota, and a dropped file gives its room back", async () => {
  const { phone, addDevice, settle, storedBytes } = await startPhotosRig({ files: { quotaBytes: 5000 } });
  const first = await addPhoto(phone, 3000);
  const second = await addPhoto(phone, 3001);
  const bens = await addPhoto(await addDevice({ user: "ben" }), 3002);
  await settle();
  expect(await second.outcome).toMatchObject({ status: "rejected", code: "bus/file-quota" });
  expect(await bens.outcome).toEqual({ status: "accepted" });
  await phone.send(RemovePhoto(first.photo));
  await phone.client.retry(second.id);
  await settle();
  expect(storedBytes()).toBe(3001 + 3002);
});

test("a command can name a file again on the device that attached it, and on no other", async () => {
  const { phone, addDevice, settle } = await startPhotosRig();
  const { photo } = await addPhoto(phone, CHUNK);
  await settle();
  await phone.restart();
  expect(await (await phone.send(AddPhoto({ photo }))).outcome).toEqual({ status: "accepted" });
  for (const user of ["ann", "ben"]) {
    const other = await addDevice({ user });
    await other.readFile(photo);
    await expect(other.send(AddPhoto({ photo }))).rejects.toThrow("Attach it again.");
  }
  await expect(phone.send(AddPhoto({ photo: "photo.jpg" }))).rejects.toThrow("not an id that attach gave");
  expect(await (await phone.send(AddPhoto({}))).outcome).toEqual({ status: "accepted" });
});

test("a file that is dropped on its way stops uploading, shows as missing, and tells no consumer of its arrival", async () => {
  const { phone, addDevice, settle, pass, storedBytes, backstage, world } = await startPhotosRig();
  stallUploads(phone, CHUNK);
  const { photo } = await addPhoto(phone, 4 * CHUNK);
  await pass(1);
  await phone.client.send(RemovePhoto(photo));
  await settle();
  expect([storedBytes(), bytesOn(phone), backstage.arrived]).toEqual([0, 0, []]);
  expect(statusOf(phone)).toMatchObject({ filesWaiting: 0, problems: 0 });
  expect((await (await addDevice()).readFile(photo)).status).toBe("missing");
  expect((await world.host.server.stats()).deferred).toBe(0);
});

test("a file whose device has gone silent shows as missing after a week, and still arrives if it can", async () => {
  const { phone, addDevice, pass, world } = await startPhotosRig();
  stallUploads(phone);
  const { photo } = await addPhoto(phone, CHUNK);
  await pass(1);
  phone.goOffline();
  const tablet = await addDevice({ user: "ben" });
  await tablet.readFile(photo);
  await world.advance(6 * DAY);
  expect((await tablet.readFile(photo)).status).toBe("on-its-way");
  await world.advance(2 * DAY);
  expect((await tablet.readFile(photo)).status).toBe("missing");
  mendNetwork(phone);
  await phone.goOnline();
  await pass(61_000);
  expect((await tablet.readFile(photo)).status).toBe("ready");
});

test.each([
  ["text/html", "application/octet-stream"],
  ["image/svg+xml", "application/octet-stream"],
  ["image/png,text/html", "application/octet-stream"],
  ["application/xml", "application/octet-stream"],
  ["", "application/octet-stream"],
  ["audio/webm;codecs=opus", "audio/webm;codecs=opus"],
  ["application/pdf", "application/pdf"],
])("a file of type '%s' is shown as %s on every device", async (type, shownAs) => {
  const { phone, addDevice } = await startPhotosRig();
  const photo = await phone.client.attach(blobOf(10, type));
  await phone.send(AddPhoto({ photo }));
  for (const device of [phone, await addDevice()])
    expect((await device.readFile(photo)).blob.type).toBe(shownAs);
});

test("an app with no files makes no request about them", async () => {
  const { phone, pass } = await startPhotosRig();
  await phone.send(Edit());
  await phone.restart();
  await pass(60_000);
  expect(phone.network.hasAskedAboutFiles).toBe(false);
});
