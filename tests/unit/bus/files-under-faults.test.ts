// One slow or bad file, and what it may cost the others.
import { expect, test } from "vitest";
import { AddPhoto, blobOf } from "./photos-app.ts";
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

/** Gives the ids of files of these sizes, once they are on the server. */
async function sendAll({ phone, settle }, sizes) {
  const photos = [];
  for (const size of sizes) photos.push((await addPhoto(phone, size)).photo);
  await settle();
  return photos;
}

function show({ client }, id) {
  const live = client.file(id);
  live.subscribe(() => {});
  return live;
}

test("a slow mayRead delays a revocation, and does not stop it", async () => {
  const slow = { ms: 0 };
  const mayRead = async () => {
    if (slow.ms) await new Promise((resume) => rig.world.scheduler.after(slow.ms, resume));
    return !slow.ms;
  };
  const rig = await startPhotosRig({ files: { mayRead } });
  await sendAll(
    rig,
    Array.from({ length: 40 }, (_, index) => index + 1),
  );
  slow.ms = 5000;
  await rig.transact(({ accessChanged }) => accessChanged("ann"));
  await rig.pass(51_000);
  expect(bytesOn(rig.phone)).toBe(0);
});

test.each([
  ["are refused", proxyPage(502), 1000],
  ["hang", { lose: "request", silently: true }, 31_000],
])("small files whose downloads %s hold up no other", async (_, fault, withinMs) => {
  const rig = await startPhotosRig();
  const photos = await sendAll(rig, [1, 2, 3, 10 * CHUNK]);
  const tablet = await rig.addDevice({ user: "ben" });
  watchRoute(tablet, "download", ({ file }) => file !== photos[3] && fault);
  const healthy = photos.map((id) => show(tablet, id)).at(-1);
  await rig.pass(withinMs);
  expect(healthy.get().status).toBe("ready");
});

test("a file on its way is still asked about while another's download keeps failing", async () => {
  const rig = await startPhotosRig();
  const [failing] = await sendAll(rig, [1]);
  const tablet = await rig.addDevice({ user: "ben" });
  watchRoute(tablet, "download", ({ file }) => file === failing && proxyPage(502));
  stallUploads(rig.phone);
  const { photo } = await addPhoto(rig.phone, CHUNK);
  await rig.pass(1);
  show(tablet, failing);
  const live = show(tablet, photo);
  await rig.pass(1000);
  expect(live.get().status).toBe("on-its-way");
  mendNetwork(rig.phone);
  await rig.pass(21_000);
  expect(live.get().status).toBe("ready");
});

test("a download that cannot fit gives its room back, and comes once there is more", async () => {
  const rig = await startPhotosRig();
  const [large, small] = await sendAll(rig, [40 * CHUNK, 2 * CHUNK]);
  const tablet = await rig.addDevice({ user: "ben" });
  tablet.disk.capacity = tablet.disk.size() + 20 * CHUNK;
  expect((await tablet.readFile(large)).status).toBe("downloading");
  expect((await tablet.readFile(small)).status).toBe("ready");
  expect(bytesOn(tablet)).toBe(2 * CHUNK);
  tablet.disk.capacity = Number.POSITIVE_INFINITY;
  await rig.pass(15_000);
  expect(tablet.client.file(large).get().status).toBe("ready");
});

test("a file that an operator's retry has made due is counted before the server can be asked", async () => {
  const { phone, settle, pass, backstage, world } = await startPhotosRig();
  const { id } = await addPhoto(phone, CHUNK, "throw");
  await settle();
  watchRoute(phone, "files", () => proxyPage(502));
  backstage.isStrict = false;
  await world.host.server.errors.retry(id);
  await pass(30_000);
  expect(statusOf(phone)).toMatchObject({ waiting: 0, filesWaiting: 1 });
});

test("a refused file stops being counted in the middle of another's upload", async () => {
  const { phone, pass } = await startPhotosRig();
  watchRoute(phone, "upload", () => ({ responseDelayMs: 1000 }));
  await addPhoto(phone, 20 * CHUNK);
  await pass(1);
  await addPhoto(phone, CHUNK, "reject");
  await pass(2500);
  expect(statusOf(phone)).toMatchObject({ problems: 1, filesWaiting: 1 });
});

test("a file that is lost after a sign-out is listed with its command", async () => {
  const { phone, pass } = await startPhotosRig();
  stallUploads(phone);
  const { photo } = await addPhoto(phone, CHUNK);
  await pass(1);
  await phone.signIn(null);
  mendNetwork(phone);
  const { table, key } = [...phone.disk.records()].find(({ value }) => value.bytes);
  await phone.disk.connect().write(async (writer) => writer.remove(table, key));
  await phone.signIn({ id: "ann" });
  expect(phone.client.changes.get()).toMatchObject([
    { code: "bus/file-lost", commands: [{ input: { photo } }] },
  ]);
});

test.each(["a reload", "a sign-out"])(
  "an id that was attached before %s is refused at once, offline too",
  async (event) => {
    const { phone } = await startPhotosRig();
    phone.goOffline();
    const photo = await phone.client.attach(blobOf(10));
    if (event === "a reload") await phone.restart();
    else for (const user of [null, { id: "ann" }]) await phone.signIn(user);
    await expect(phone.send(AddPhoto({ photo }))).rejects.toThrow("Attach it again.");
    expect(statusOf(phone).waiting).toBe(0);
  },
);

test("a send that fails takes no file away from another that names it", async () => {
  const { phone, settle, storedBytes } = await startPhotosRig();
  const photo = await phone.client.attach(blobOf(9 * CHUNK));
  const failing = phone.client.send(AddPhoto({ photo }), AddPhoto({ photo: "0".repeat(36) }));
  const sound = phone.client.send(AddPhoto({ photo }));
  await expect(failing).rejects.toThrow("Attach it again.");
  await sound;
  await settle();
  expect(storedBytes()).toBe(9 * CHUNK);
});

test("a file from the user's disk is shown from the store once it is there, since the user may delete it", async () => {
  const { phone } = await startPhotosRig();
  const photo = await phone.client.attach(new File(["bytes"], "photo.jpg"));
  const borrowed = (await phone.readFile(photo)).blob;
  await phone.send(AddPhoto({ photo }));
  const { blob } = await phone.readFile(photo);
  expect([blob === borrowed, await blob.text()]).toEqual([false, "bytes"]);
});

test("a refused command's file of which a chunk is gone shows as missing", async () => {
  const { phone, settle } = await startPhotosRig();
  const { photo } = await addPhoto(phone, CHUNK, "reject");
  await settle();
  const { table, key } = [...phone.disk.records()].find(({ value }) => value.bytes);
  await phone.disk.connect().write(async (writer) => writer.remove(table, key));
  expect((await phone.readFile(photo)).status).toBe("missing");
});

test("a mayRead that gives a query's rows lets nobody in, and the developer is told", async () => {
  const rig = await startPhotosRig({ files: { mayRead: () => [] } });
  const [photo] = await sendAll(rig, [1]);
  expect((await (await rig.addDevice()).readFile(photo)).blob).toBeUndefined();
  expect(rig.backstage.errors[0].message).toContain("true or false");
});
