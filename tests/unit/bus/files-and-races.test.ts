import { expect, test } from "vitest";
import { AddPhoto, blobOf, RemovePhoto } from "./photos-app.ts";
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

test.each([1, 2, 3])(
  "files that their sender may no longer read by the end of their upload leave the device (%i)",
  async (count) => {
    const { phone, pass, backstage, transact, storedBytes } = await startPhotosRig();
    stallUploads(phone);
    for (let index = 0; index < count; index++) await addPhoto(phone, CHUNK);
    await pass(1);
    backstage.barred.add("ann");
    await transact(({ accessChanged }) => accessChanged("ann"));
    await pass(1);
    mendNetwork(phone);
    await pass(30_000);
    expect([storedBytes(), bytesOn(phone)]).toEqual([count * CHUNK, 0]);
  },
);

test("a user who comes back to an unsent file is never told that all is saved", async () => {
  const { phone, pass } = await startPhotosRig();
  stallUploads(phone);
  await addPhoto(phone, CHUNK);
  await pass(1);
  await phone.signIn(null);
  const counts = new Set();
  phone.client.status.subscribe(() => statusOf(phone).user && counts.add(statusOf(phone).filesWaiting));
  phone.device.setCookie({ id: "ann" });
  await phone.client.setUser("ann");
  await pass(1);
  expect([...counts]).toEqual([1]);
});

test("a late answer from before a file was sent does not leave it waiting", async () => {
  const { phone, pass } = await startPhotosRig();
  watchRoute(phone, "files", ({ reading }) => reading && { responseDelayMs: 1000 });
  const photo = await phone.client.attach(blobOf(CHUNK));
  phone.client.file(photo).subscribe(() => {});
  await pass(1);
  await phone.client.send(AddPhoto({ photo }));
  await pass(2000);
  expect([phone.client.file(photo).get().status, statusOf(phone).filesWaiting]).toEqual(["ready", 0]);
});

test("a refused file goes when it is dismissed, though a sign-out has erased the history", async () => {
  const { phone, settle } = await startPhotosRig();
  const { id } = await addPhoto(phone, CHUNK, "reject");
  await settle();
  await phone.signIn(null);
  await phone.signIn({ id: "ann" });
  await phone.client.dismiss(id);
  await settle();
  expect(bytesOn(phone)).toBe(0);
});

test.each(["before", "after"])(
  "a file that is dropped %s its upload, and named again by a waiting command, arrives",
  async (when) => {
    const { phone, pass, settle, storedBytes } = await startPhotosRig({ sizes: { batchesPerRequest: 1 } });
    if (when === "before") phone.goOffline();
    const { photo } = await addPhoto(phone, CHUNK);
    await settle();
    phone.goOffline();
    await phone.client.send(RemovePhoto(photo));
    await phone.client.send(AddPhoto({ photo }));
    const delays = when === "before" ? { upload: 1500, send: 1000 } : { send: 1000 };
    phone.network.faultFor = ({ path }) => ({ requestDelayMs: delays[path] });
    phone.device.setOnline(true);
    await pass(10_000);
    expect([storedBytes(), phone.client.changes.get()]).toEqual([CHUNK, []]);
  },
);

test("a lost file shows as missing on the device that lost it", async () => {
  const { phone, settle, database, restore } = await startPhotosRig({ sizes: { fileBudget: 1 } });
  const backup = await database.backUp();
  const { photo } = await addPhoto(phone, CHUNK);
  await settle();
  await restore(backup);
  expect((await phone.readFile(photo)).status).toBe("missing");
});

async function closeTabWhileStoring({ phone, pass }) {
  const [tab] = phone.device.profile.tabs;
  const other = phone.openTab();
  const photo = await tab.client.attach(blobOf(9 * CHUNK));
  await pass(1);
  tab.process.stepsUntilKilled = 6;
  tab.client.send(AddPhoto({ photo }));
  await pass(1);
  expect(bytesOn(phone)).toBeGreaterThan(0);
  return { photo, other };
}

test("a command that names a file which a closed tab left half stored is refused", async () => {
  const rig = await startPhotosRig();
  const { photo, other } = await closeTabWhileStoring(rig);
  await expect(other.send(AddPhoto({ photo }))).rejects.toThrow("Attach it again.");
});

test("bytes that a closed tab left behind are dropped by a worker that was running all along", async () => {
  const rig = await startPhotosRig();
  await closeTabWhileStoring(rig);
  await rig.world.advance(2 * 3_600_000);
  expect(bytesOn(rig.phone)).toBe(0);
});

test("a cloned profile does not call its original's file lost", async () => {
  const { phone, addDevice, pass, settle, world } = await startPhotosRig();
  await addPhoto(phone, 1);
  await settle();
  const disk = phone.disk.clone();
  stallUploads(phone);
  const { photo } = await addPhoto(phone, CHUNK);
  await pass(1);
  const clone = world.addDevice({ disk });
  clone.setCookie({ id: "ann" });
  clone.profile.openTab();
  await pass(1000);
  phone.goOffline();
  expect((await (await addDevice({ user: "ben" })).readFile(photo)).status).toBe("on-its-way");
});

test("a profile that was cloned while a file was being stored does not call that file lost", async () => {
  const { phone, pass, settle, world } = await startPhotosRig();
  await addPhoto(phone, 1);
  await settle();
  stallUploads(phone);
  const photo = await phone.client.attach(blobOf(9 * CHUNK));
  const [{ process: tab }] = phone.device.profile.tabs;
  let disk = null;
  tab.survivesStep = () => {
    if (bytesOn(phone) > CHUNK) disk ??= phone.disk.clone();
    return true;
  };
  phone.client.send(AddPhoto({ photo }));
  await pass(1);
  expect(bytesOn({ disk })).toBeLessThan(9 * CHUNK);
  const clone = world.addDevice({ disk });
  clone.setCookie({ id: "ann" });
  const { client } = clone.profile.openTab();
  await pass(1000);
  expect(client.changes.get()).toEqual([]);
});

/** The first is accepted, and the second refused. */
async function nameInTwoCommands({ phone }) {
  phone.goOffline();
  const { photo } = await addPhoto(phone, CHUNK);
  const { id } = await phone.client.send(AddPhoto({ photo, ending: "reject" }));
  await phone.goOnline();
  return { photo, refused: id };
}

test("a file that a refused command named too outlasts that one's dismissal and a restore", async () => {
  const rig = await startPhotosRig();
  const { phone, settle, database, restore, storedBytes } = rig;
  const backup = await database.backUp();
  const { refused } = await nameInTwoCommands(rig);
  phone.goOffline();
  await phone.client.dismiss(refused);
  await settle();
  expect([bytesOn(phone), statusOf(phone).filesWaiting]).toEqual([CHUNK, 0]);
  await phone.goOnline();
  await restore(backup);
  expect([storedBytes(), phone.client.changes.get()]).toEqual([CHUNK, []]);
});

test("a file that two commands name counts as waiting again once a restore has taken it", async () => {
  const rig = await startPhotosRig();
  const { phone, pass, database, world } = rig;
  const backup = await database.backUp();
  const { refused } = await nameInTwoCommands(rig);
  stallUploads(phone);
  world.host.process.kill();
  await database.restore(backup);
  await world.host.start();
  await pass(60_000);
  phone.goOffline();
  await phone.client.dismiss(refused);
  await pass(5000);
  expect(statusOf(phone).filesWaiting).toBe(1);
});

test("a file stays for a command that names it while a refused one is being dismissed", async () => {
  const rig = await startPhotosRig({ sizes: { fileBudget: 1 } });
  const { phone, pass } = rig;
  const { photo, refused } = await nameInTwoCommands(rig);
  phone.goOffline();
  await Promise.all([phone.client.dismiss(refused), phone.client.send(AddPhoto({ photo }))]);
  await pass(2000);
  expect(bytesOn(phone)).toBe(CHUNK);
});

test("a file whose bytes are gone is downloaded again after a retry that is refused", async () => {
  const { phone, settle, pass, database, restore, backstage } = await startPhotosRig();
  const { photo } = await addPhoto(phone, CHUNK);
  await settle();
  const backup = await database.backUp();
  backstage.isStrict = false;
  const { id } = await phone.send(AddPhoto({ photo, ending: "reject" }));
  await restore(backup, { undo: true });
  await phone.signIn(null);
  await phone.signIn({ id: "ann" });
  backstage.isStrict = true;
  await phone.client.retry(id);
  await pass(1000);
  expect((await phone.readFile(photo)).status).toBe("ready");
});

test("a retry whose file is on screen as missing is told that the file is lost", async () => {
  const { phone, settle, database, restore } = await startPhotosRig({ sizes: { fileBudget: 1 } });
  const backup = await database.backUp();
  const { id, photo } = await addPhoto(phone, CHUNK);
  await settle();
  await restore(backup, { undo: true });
  phone.client.file(photo).subscribe(() => {});
  await settle();
  await phone.client.retry(id);
  await settle();
  expect(phone.client.changes.get()).toMatchObject([{ code: "bus/file-lost" }]);
});

test("a sync checks a file that another engine cached under older rights, and left unchecked", async () => {
  const { phone, settle, pass, backstage, world } = await startPhotosRig();
  const { photo } = await addPhoto(phone, CHUNK);
  await settle();
  backstage.barred.add("ann");
  const writing = phone.disk.connect().write(async (writer) => {
    writer.put("file cached", photo, { ...(await writer.get("file cached", photo)), accessRevision: -1 });
  });
  await world.scheduler.complete(writing);
  phone.client.sync();
  await pass(1000);
  expect(bytesOn(phone)).toBe(0);
});

test("a full store keeps a dropped file for the waiting command that names it again", async () => {
  const { phone, pass, storedBytes, transact } = await startPhotosRig();
  stallUploads(phone);
  const { photo } = await addPhoto(phone, CHUNK);
  await pass(1);
  const { faultFor } = phone.network;
  phone.network.faultFor = (request) => (request.path === "send" ? { lose: "request" } : faultFor(request));
  await phone.client.send(AddPhoto({ photo }));
  phone.disk.capacity = 1;
  await transact(({ dropFile }) => dropFile(photo));
  await pass(60_000);
  phone.disk.capacity = Number.POSITIVE_INFINITY;
  mendNetwork(phone);
  await pass(60_000);
  expect([storedBytes(), phone.client.changes.get()]).toEqual([CHUNK, []]);
});

test("a full store keeps a dropped file for a command that the server has yet to answer", async () => {
  const { phone, pass, storedBytes } = await startPhotosRig({ sizes: { batchesPerRequest: 2 } });
  phone.goOffline();
  const { photo } = await addPhoto(phone, CHUNK);
  await phone.client.send(RemovePhoto(photo));
  await phone.client.send(AddPhoto({ photo }));
  watchRoute(phone, "send", ({ batches }) => batches.at(-1).sequence === 3 && { lose: "request" });
  phone.disk.capacity = 1;
  phone.device.setOnline(true);
  await pass(60_000);
  expect([storedBytes(), bytesOn(phone)]).toEqual([0, CHUNK]);
  phone.disk.capacity = Number.POSITIVE_INFINITY;
  mendNetwork(phone);
  await pass(120_000);
  expect([storedBytes(), phone.client.changes.get()]).toEqual([CHUNK, []]);
});
