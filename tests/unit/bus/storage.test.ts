import { expect, onTestFinished, test, vi } from "vitest";
import { AddNote, MyNotes, NameSite, Padding, Price, Sites } from "./notes-app.ts";
import { startRig } from "./rig.ts";

const write = (disk, work) => disk.connect().write(async (writer) => work(writer));
const stored = (disk, table) => disk.connect().read((reader) => reader.range(table));

test("a full store gives up its cache before it refuses a command", async () => {
  const { phone, notes } = await startRig();
  const big = Padding({ id: 1, length: 50_000 });
  await phone.read(big);
  phone.goOffline();
  phone.disk.capacity = phone.disk.size();
  await phone.send(AddNote("x".repeat(20_000)));
  expect(await phone.read(big)).toBeUndefined();
  phone.disk.capacity = Number.POSITIVE_INFINITY;
  await phone.goOnline();
  expect(await notes()).toHaveLength(1);
  expect(await phone.read(big)).toHaveLength(50_000);
});

test("a command that still does not fit is refused, its prediction goes, and the outbox stays", async () => {
  const { phone } = await startRig();
  await phone.read(MyNotes());
  phone.goOffline();
  await phone.send(AddNote("earlier"));
  phone.disk.capacity = phone.disk.size();
  await expect(phone.send(AddNote("x".repeat(20_000)))).rejects.toMatchObject({ name: "QuotaExceededError" });
  expect(phone.client.status.get().waiting).toBe(1);
  phone.disk.capacity = Number.POSITIVE_INFINITY;
  await phone.goOnline();
  expect(await phone.read(MyNotes())).toEqual(["earlier"]);
});

test("a store too full for a response still sends its outbox, and hears the outcome", async () => {
  const { phone, addDevice, pass, notes } = await startRig();
  await (await addDevice()).send(AddNote("x".repeat(20_000)));
  phone.disk.capacity = 5000;
  const { outcome } = await phone.client.send(AddNote("small"));
  await pass(0);
  expect(await outcome).toEqual({ status: "accepted" });
  expect(await notes()).toHaveLength(2);
});

test("the cache is bounded: the oldest responses go, and what is on screen stays", async () => {
  const { phone, settle } = await startRig();
  const page = (id) => Padding({ id, length: 900_000 });
  await phone.read(page(0));
  for (let id = 1; id <= 14; id++) {
    const leave = phone.client.query(page(id)).subscribe(() => {});
    await settle();
    leave();
  }
  expect(phone.disk.size()).toBeLessThan(10_100_000);
  phone.goOffline();
  await phone.restart();
  const lengths = [];
  for (const id of [0, 1, 14]) lengths.push((await phone.read(page(id)))?.length);
  expect(lengths).toEqual([900_000, undefined, 900_000]);
});

test.each([
  ["damaged", (writer) => writer.put("data", "MyNotes()", "[[oops")],
  ["in an older shape", (writer) => writer.put("data", "MyNotes()", '[[{"text":"milk"}]]')],
  ["missing", (writer) => writer.remove("data", "MyNotes()")],
  ["badly described", (writer) => writer.put("entry", "MyNotes()", { key: "MyNotes()", junk: true })],
])("a cached response that is %s is not shown, and is asked again", async (_, damage) => {
  const { phone } = await startRig();
  await phone.send(AddNote("milk"));
  phone.goOffline();
  await write(phone.disk, damage);
  await phone.restart();
  expect(await phone.read(MyNotes())).toBeUndefined();
  await phone.goOnline();
  expect(await phone.read(MyNotes())).toEqual(["milk"]);
});

async function storeSiteInOlderShape(phone) {
  await phone.send(NameSite({ id: "mill", name: "The mill" }));
  await phone.read(Sites);
  const [page] = await stored(phone.disk, "pages Sites");
  await write(phone.disk, (writer) =>
    writer.put("pages Sites", page.number, { ...page, rows: '[["mill",7]]' }),
  );
}

test("a collection whose stored rows are in an older shape is downloaded again", async () => {
  const { phone } = await startRig();
  await storeSiteInOlderShape(phone);
  await phone.restart();
  expect((await phone.read(Sites)).get("mill")).toEqual({ id: "mill", name: "The mill" });
});

test("after an eviction the tab goes on as a new client, and says what was lost", async () => {
  const { phone, pass } = await startRig();
  await phone.send(AddNote("before"));
  await phone.read(MyNotes());
  const { client } = phone.device.state.account;
  phone.goOffline();
  const { outcome } = await phone.send(AddNote("lost"));
  phone.disk.evict();
  await pass(5000);
  expect(await outcome).toMatchObject({ status: "failed", code: "evicted" });
  await phone.goOnline();
  await phone.send(AddNote("after"));
  expect(await phone.read(MyNotes())).toEqual(["before", "after"]);
  expect(phone.device.state.account.client).not.toBe(client);
});

test("a command that is sent just after an eviction is not reported as lost with it", async () => {
  const { phone, notes } = await startRig();
  phone.device.setCookie(undefined);
  phone.disk.evict();
  const { outcome } = await phone.send(AddNote("after"));
  await phone.signIn({ id: "ann" });
  expect([await outcome, await notes()]).toEqual([{ status: "accepted" }, ["after"]]);
});

test("two clones of a profile both get their commands run, and a shared one runs once", async () => {
  const { phone, addDevice, notes } = await startRig();
  await phone.read(MyNotes());
  phone.goOffline();
  await phone.send(AddNote("shared"));
  const clone = await addDevice({ disk: phone.disk.clone() });
  const numbered = (prefix) => Array.from({ length: 12 }, (_, index) => `${prefix} ${index}`);
  for (const text of numbered("phone")) await phone.send(AddNote(text));
  for (const text of numbered("clone")) await clone.send(AddNote(text));
  await phone.goOnline();
  const all = ["shared", ...numbered("clone"), ...numbered("phone")];
  expect([await notes(), await phone.read(MyNotes()), await clone.read(MyNotes())]).toEqual([all, all, all]);
});

test("a response past its maximum age is hidden offline, and renewed in time online", async () => {
  const { phone, pass } = await startRig();
  await phone.read(Price());
  const live = phone.client.query(Price());
  const shown = new Set();
  live.subscribe(() => shown.add(live.get().data));
  await pass(300_000);
  expect([...shown]).toEqual([5]);
  phone.goOffline();
  await pass(60_001);
  expect([...shown]).toEqual([5, undefined]);
  await phone.goOnline();
  expect(live.get().data).toBe(5);
});

test("a collection that changes for a long time is compacted, and stays right", async () => {
  const { phone, addDevice } = await startRig({ settings: { requestsPerSecond: 1000 } });
  await phone.read(Sites);
  for (let turn = 0; turn < 320; turn++) {
    await phone.send(NameSite({ id: `site ${turn % 3}`, name: turn % 7 ? `name ${turn}` : null }));
  }
  expect((await stored(phone.disk, "pages Sites")).length).toBeLessThan(40);
  const expected = await (await addDevice()).read(Sites);
  expect(await phone.read(Sites)).toEqual(expected);
  phone.goOffline();
  await phone.restart();
  expect(await phone.read(Sites)).toEqual(expected);
});

test("a download that is cut off resumes where it stopped, and takes in what changed meanwhile", async () => {
  const { phone, transact, pass } = await startRig();
  const sites = Array.from({ length: 9000 }, (_, index) => ({ id: `site ${index}`, name: "old" }));
  await transact(async ({ db, changed }) => {
    await db.insertInto("sites").values(sites).execute();
    changed(
      Sites,
      sites.map(({ id }) => id),
    );
  });
  let pages = 0;
  phone.intercept(({ watched }) => watched?.length && ++pages > 2 && { lose: "response" });
  const live = phone.client.collection(Sites);
  live.subscribe(() => {});
  await pass(1000);
  expect(live.get()).toMatchObject({ complete: false, remaining: 5000 });

  await phone.client.send(NameSite({ id: "site 1", name: null }), NameSite({ id: "site 8999", name: "new" }));
  const cursors = [];
  phone.intercept(({ watched = [] }) => void cursors.push(...watched.map(({ cursor }) => cursor)));
  await phone.restart();
  const rows = await phone.read(Sites);
  expect([rows.size, rows.has("site 1"), rows.get("site 8999").name]).toEqual([8999, false, "new"]);
  expect(cursors).not.toContain(undefined);
});

test("an outbox that has filled the store to the last byte is still sent and settled", async () => {
  const { phone, notes, pass } = await startRig();
  phone.goOffline();
  const texts = ["a", "b", "c"].map((letter) => letter.repeat(2000));
  for (const text of texts) await phone.send(AddNote(text));
  phone.disk.capacity = phone.disk.size() - 1000;
  await phone.goOnline();
  await pass(60_000);
  expect(await notes()).toEqual(texts);
  expect(phone.client.status.get().waiting).toBe(0);
});

test("a full store does not erase the history to note that the server needs it", async () => {
  const { phone, pass, settle, notes, database, world } = await startRig();
  const backup = await database.backUp();
  const lost = "x".repeat(5000);
  await phone.send(AddNote(lost));
  phone.goOffline();
  await phone.send(AddNote("later"));
  world.host.process.kill();
  await database.restore(backup);
  await world.host.start();
  phone.disk.capacity = 3000;
  phone.device.setOnline(true);
  await pass(30_000);
  const { syncError } = phone.client.status.get();
  phone.disk.capacity = Number.POSITIVE_INFINITY;
  await settle();
  expect([await notes(), syncError?.code]).toEqual([[lost, "later"], "storage-full"]);
});

test("a full store does not erase the history to download a collection again", async () => {
  const shown = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => shown.mockRestore());
  const { phone } = await startRig();
  await storeSiteInOlderShape(phone);
  phone.goOffline();
  phone.disk.capacity = 1;
  await phone.restart();
  phone.client.collection(Sites).subscribe(() => {});
  await vi.waitUntil(() => shown.mock.calls.length);
  expect(await stored(phone.disk, "log")).toHaveLength(1);
});

test("batches that a full store deletes as accepted get their outcomes, though the same reply rejects one", async () => {
  const { phone, pass } = await startRig();
  phone.goOffline();
  const told = [];
  for (const text of ["a".repeat(2000), "b".repeat(2000), "c", "forbidden"])
    (await phone.send(AddNote(text))).outcome.then(({ status }) => told.push(status));
  phone.disk.capacity = phone.disk.size() - 1000;
  phone.device.setOnline(true);
  await pass(60_000);
  expect(told.sort()).toEqual(["accepted", "accepted", "accepted", "rejected"]);
});
