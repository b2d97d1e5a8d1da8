import { expect, test } from "vitest";
import { AddPhoto, blobOf, Edit, hashOf, RemovePhoto } from "./photos-app.ts";
import {
  addPhoto,
  bytesOn,
  CHUNK,
  mendNetwork,
  stallUploads,
  startPhotosRig,
  statusOf,
} from "./photos-rig.ts";

const chunksOn = ({ disk }) => [...disk.records()].filter(({ value }) => value.bytes);

test("a sign-out keeps an unsent file for its user alone, and wipes the cached ones", async () => {
  const { phone, pass, settle, storedBytes } = await startPhotosRig();
  await addPhoto(phone, CHUNK);
  await settle();
  stallUploads(phone, CHUNK);
  const { photo } = await addPhoto(phone, 3 * CHUNK);
  await pass(1);
  await phone.signIn({ id: "ben" });
  mendNetwork(phone);
  expect([bytesOn(phone), statusOf(phone).filesWaiting]).toEqual([3 * CHUNK, 0]);
  expect(await phone.readFile(photo)).toMatchObject({ status: "on-its-way", blob: undefined });
  await pass(30_000);
  expect(storedBytes()).toBe(2 * CHUNK);

  await phone.signIn({ id: "ann" });
  expect(storedBytes()).toBe(4 * CHUNK);
  await phone.signIn(null);
  expect(bytesOn(phone)).toBe(0);
});

test("the next user can neither see nor send a file that the last one attached", async () => {
  const { phone } = await startPhotosRig();
  const photo = await phone.client.attach(blobOf(10));
  await phone.signIn({ id: "ben" });
  expect((await phone.readFile(photo)).blob).toBeUndefined();
  await expect(phone.send(AddPhoto({ photo }))).rejects.toThrow("Attach it again.");
});

test("reading is denied where there is no mayRead", async () => {
  const { phone, addDevice, settle } = await startPhotosRig({ files: { mayRead: undefined } });
  const { photo } = await addPhoto(phone, CHUNK);
  await settle();
  expect(await (await addDevice()).readFile(photo)).toEqual({
    status: "forbidden",
    progress: 0,
    blob: undefined,
  });
});

test("a mayRead that throws for one file is reported, and holds up no other", async () => {
  let broken = "";
  const mayRead = (_, id) => id !== broken || Promise.reject(new Error("A bug."));
  const { phone, addDevice, settle, backstage } = await startPhotosRig({ files: { mayRead } });
  broken = (await addPhoto(phone, 1)).photo;
  const { photo } = await addPhoto(phone, 2);
  await settle();
  const tablet = await addDevice();
  expect((await tablet.readFile(broken)).status).toBe("downloading");
  expect((await tablet.readFile(photo)).status).toBe("ready");
  expect(backstage.errors.map(({ message }) => message)).toEqual(["A bug."]);
});

test.each([
  ["on screen", false, CHUNK],
  ["off screen", true, CHUNK],
  ["in a full store", true, 0],
])("a file that may no longer be read leaves the device: %s", async (_, isOffScreen, room) => {
  const { phone, addDevice, settle, pass, backstage, transact } = await startPhotosRig();
  const { photo } = await addPhoto(phone, 2 * CHUNK);
  await settle();
  const tablet = await addDevice({ user: "ben" });
  await tablet.readFile(photo);
  if (isOffScreen) await tablet.restart();
  tablet.disk.capacity = room ? Number.POSITIVE_INFINITY : 1;
  expect([bytesOn(phone), bytesOn(tablet)]).toEqual([2 * CHUNK, 2 * CHUNK]);

  backstage.barred = new Set(["ann", "ben"]);
  await transact(({ accessChanged }) => [...backstage.barred].map((user) => accessChanged(user)));
  await pass(1);
  expect([bytesOn(phone), bytesOn(tablet)]).toEqual([0, 0]);
  if (!isOffScreen)
    expect(tablet.client.file(photo).get()).toMatchObject({ status: "forbidden", blob: undefined });
});

test("a dropped file leaves a screen within a minute, and a cache within two days", async () => {
  const { phone, addDevice, settle, pass, world } = await startPhotosRig();
  const { photo } = await addPhoto(phone, CHUNK);
  await settle();
  const tablet = await addDevice({ user: "ben" });
  await tablet.readFile(photo);
  await phone.send(RemovePhoto(photo));
  await pass(60_001);
  expect([tablet.client.file(photo).get().status, bytesOn(tablet)]).toEqual(["missing", 0]);
  await world.advance(2 * 86_400_000);
  expect(bytesOn(phone)).toBe(0);
});

test("the cache keeps within its budget, and drops first what was seen longest ago", async () => {
  const { phone, addDevice, settle, pass } = await startPhotosRig({
    sizes: { fileBudget: 3.9 * CHUNK, leastFileCost: 1 },
  });
  const photos = [];
  for (const index of [0, 1, 2, 3]) photos.push((await addPhoto(phone, CHUNK + index)).photo);
  await settle();
  expect(chunksOn(phone).length).toBeLessThan(7);
  const tablet = await addDevice();
  for (const index of [0, 1, 2, 0, 3]) {
    await tablet.restart();
    await tablet.readFile(photos[index]);
    await pass(1000);
  }
  expect(photos.map((id) => !!tablet.disk.peek("file cached", id))).toEqual([true, false, true, true]);
});

test("a full store gives up cached files for a new one, and then refuses the send and keeps nothing of it", async () => {
  const { phone, settle } = await startPhotosRig();
  await addPhoto(phone, 20 * CHUNK);
  await settle();
  phone.goOffline();
  phone.disk.capacity = phone.disk.size() + 2 * CHUNK;
  await addPhoto(phone, 10 * CHUNK);
  expect(bytesOn(phone)).toBe(10 * CHUNK);

  const photo = await phone.client.attach(blobOf(30 * CHUNK));
  const [tooLarge, edit] = [phone.client.send(AddPhoto({ photo })), phone.client.send(Edit())];
  await expect(tooLarge).rejects.toMatchObject({ name: "QuotaExceededError" });
  await edit;
  await settle();
  expect(bytesOn(phone)).toBe(10 * CHUNK);
  expect(statusOf(phone)).toMatchObject({ waiting: 2, filesWaiting: 1 });

  phone.disk.capacity = Number.POSITIVE_INFINITY;
  await phone.send(AddPhoto({ photo }));
  expect(statusOf(phone)).toMatchObject({ waiting: 3, filesWaiting: 2 });
});

test("a store that is full of unsent files sends them, and so makes room", async () => {
  const { phone, pass, storedBytes } = await startPhotosRig();
  phone.goOffline();
  for (const size of [20, 21, 22]) await addPhoto(phone, size * CHUNK);
  phone.disk.capacity = 30 * CHUNK;
  phone.device.setOnline(true);
  await pass(60_000);
  expect(storedBytes()).toBe(63 * CHUNK);
  expect(statusOf(phone)).toMatchObject({ waiting: 0, filesWaiting: 0 });
});

test("a full store makes room with a file that its own next command has dropped", async () => {
  const { phone, pass } = await startPhotosRig();
  phone.goOffline();
  const { photo } = await addPhoto(phone, 40 * CHUNK);
  await phone.client.send(RemovePhoto(photo));
  phone.disk.capacity = 30 * CHUNK;
  phone.device.setOnline(true);
  await pass(60_000);
  expect(bytesOn(phone)).toBe(0);
  expect(statusOf(phone)).toMatchObject({ waiting: 0, filesWaiting: 0 });
});

test("a full store makes room with a file that has arrived, though a refused command names it too", async () => {
  const { phone, pass, storedBytes } = await startPhotosRig();
  stallUploads(phone);
  const { photo } = await addPhoto(phone, 40 * CHUNK);
  await phone.client.send(AddPhoto({ photo, ending: "reject" }));
  await pass(1000);
  phone.disk.capacity = 30 * CHUNK;
  mendNetwork(phone);
  await pass(120_000);
  expect([storedBytes(), bytesOn(phone), statusOf(phone).filesWaiting]).toEqual([40 * CHUNK, 0, 0]);
});

test("bytes that a closed tab stored for no command are dropped", async () => {
  const { phone, pass, world } = await startPhotosRig();
  const photo = await phone.client.attach(blobOf(9 * CHUNK));
  [...phone.device.profile.tabs][0].process.stepsUntilKilled = 6;
  phone.client.send(AddPhoto({ photo }));
  await pass(1);
  await phone.restart();
  expect(bytesOn(phone)).toBeGreaterThan(0);
  expect(statusOf(phone)).toMatchObject({ waiting: 0, filesWaiting: 0 });
  await world.advance(2 * 3_600_000);
  expect(bytesOn(phone)).toBe(0);
});

test.each([
  [
    "lost a chunk",
    (disk, { table, key }) => disk.connect().write(async (writer) => writer.remove(table, key)),
  ],
  ["changed a byte", (_, { value }) => new Uint8Array(value.bytes).fill(0, 0, 4)],
])("a file of which the disk has %s is reported to its user, and missing for others", async (_, damage) => {
  const { phone, addDevice, settle, backstage } = await startPhotosRig();
  phone.goOffline();
  const { id, photo } = await addPhoto(phone, 3 * CHUNK);
  await damage(phone.disk, chunksOn(phone)[1]);
  await phone.goOnline();
  await settle();
  expect(phone.client.changes.get()).toMatchObject([
    { id, status: "failed", code: "bus/file-lost", commands: [{ name: "AddPhoto" }] },
  ]);
  expect((await (await addDevice({ user: "ben" })).readFile(photo)).status).toBe("missing");
  expect([bytesOn(phone), backstage.arrived]).toEqual([0, []]);

  await phone.client.retry(id);
  await settle();
  expect([phone.client.changes.get(), backstage.described.length]).toEqual([[], 1]);
});

test("a cached file that has lost a chunk is downloaded again", async () => {
  const { phone, settle, pass } = await startPhotosRig();
  const { photo, blob } = await addPhoto(phone, 3 * CHUNK);
  await settle();
  const { table, key } = chunksOn(phone)[1];
  await phone.disk.connect().write(async (writer) => writer.remove(table, key));
  await phone.restart();
  await phone.readFile(photo);
  await pass(5001);
  expect(await hashOf((await phone.readFile(photo)).blob)).toBe(await hashOf(blob));
});

test.each(["its command", "the rest of its bytes"])(
  "a file is sent again to a server whose backup lacks %s",
  async (lacks) => {
    const { phone, pass, settle, database, restore, storedBytes } = await startPhotosRig();
    let backup = await database.backUp();
    stallUploads(phone, CHUNK);
    await addPhoto(phone, 3 * CHUNK);
    await pass(1);
    if (lacks !== "its command") backup = await database.backUp();
    mendNetwork(phone);
    await settle();
    await restore(backup);
    expect([storedBytes(), phone.client.changes.get()]).toEqual([3 * CHUNK, []]);
  },
);

test("a file that a restore took, and that has left its device's cache, is reported and missing", async () => {
  const { phone, addDevice, settle, database, restore } = await startPhotosRig({ sizes: { fileBudget: 1 } });
  const backup = await database.backUp();
  const { photo } = await addPhoto(phone, CHUNK);
  await settle();
  expect(bytesOn(phone)).toBe(0);
  await restore(backup);
  expect(phone.client.changes.get()).toMatchObject([{ code: "bus/file-lost" }]);
  expect((await (await addDevice({ user: "ben" })).readFile(photo)).status).toBe("missing");
});

test("a restore that is meant to undo uploads nothing, until the user retries", async () => {
  const { phone, settle, database, restore, storedBytes } = await startPhotosRig();
  const backup = await database.backUp();
  const { id } = await addPhoto(phone, CHUNK);
  await settle();
  await restore(backup, { undo: true });
  expect([storedBytes(), statusOf(phone).filesWaiting]).toEqual([0, 0]);
  await phone.client.retry(id);
  await settle();
  expect(storedBytes()).toBe(CHUNK);
});
