// Another engine, or an eviction, takes away what a tab believes to be cached.
import { expect, test } from "vitest";
import { dropEntry } from "../../../web/bus/storage/cache-entries.ts";
import { AddNote, Announced, MyNotes, NameSite, Price, Sites } from "./notes-app.ts";
import { startRig } from "./rig.ts";
import { openSlowTab } from "./slow-tab.ts";

test("a tab that died before an eviction does not keep another's query from being asked", async () => {
  const { phone, pass } = await startRig();
  for (let count = 0; count < 20; count++) await phone.send(AddNote("Raises the revision"));
  const dying = phone.device.profile.openTab();
  dying.client.query(Price()).subscribe(() => {});
  await pass(1000);
  dying.process.kill();
  phone.disk.evict();
  await pass(6000);

  const first = phone.client.query(Price()).subscribe(() => {});
  await pass(1000);
  first();
  const live = phone.client.query(Price());
  live.subscribe(() => {});
  await pass(1000);
  expect(live.get()).toMatchObject({ data: 5, refreshing: false });
});

test("a query whose response another engine has dropped is asked again at once", async () => {
  const { phone, pass } = await startRig();
  await phone.read(MyNotes());
  await phone.disk.connect().write(async (writer) => writer.remove("entry", "MyNotes()"));
  await pass(6000);
  expect(phone.client.query(MyNotes()).get().data).toEqual([]);
});

test("a collection that another engine has dropped is downloaded again at once, and only once", async () => {
  const { phone, pass } = await startRig();
  await phone.send(NameSite({ id: "mill", name: "The mill" }));
  await phone.read(Sites);
  let downloads = 0;
  phone.intercept(({ watched }) => {
    if (watched?.some(({ cursor }) => !cursor)) downloads++;
  });
  await phone.disk.connect().write(async (writer) => dropEntry(writer, "Sites"));
  await pass(6000);
  expect([...phone.client.collection(Sites).get().rows.keys()]).toEqual(["mill"]);
  await pass(60_000);
  expect(downloads).toBe(1);
});

test("a tab that saw a collection dropped, and then stalls across an eviction, causes one download", async () => {
  const { phone, pass } = await startRig();
  await phone.send(NameSite({ id: "mill", name: "The mill" }));
  const tab = openSlowTab(phone);
  tab.client.collection(Sites).subscribe(() => {});
  await pass(1000);
  phone.goOffline();
  await phone.disk.connect().write(async (writer) => dropEntry(writer, "Sites"));
  await pass(6000);
  tab.hold();
  phone.disk.evict();
  await pass(6000);

  let downloads = 0;
  // Losing them ends what would otherwise be an endless loop.
  phone.intercept(
    ({ watched }) => watched?.some(({ cursor }) => !cursor) && ++downloads > 9 && { lose: "request" },
  );
  phone.device.setOnline(true);
  // These take the new store's revision past the one at which the tab saw the drop.
  for (let count = 0; count < 8; count++) {
    await pass(1000);
    await phone.client.send(AddNote("milk"));
  }
  await pass(6000);
  expect(downloads).toBe(1);
  tab.release();
});

test("a delivery that is recorded only after an eviction hides none of the new store's events", async () => {
  const { phone, transact, pass } = await startRig();
  const announce = (number) => transact(({ sendTo }) => sendTo("ann", Announced(number)));
  const unsubscribe = phone.client.subscribe(Announced, () => {
    phone.disk.evict();
    unsubscribe();
  });
  await announce(1);
  await pass(30_000);
  await announce(2);
  await pass(1000);

  const heard = [];
  phone.client.subscribe(Announced, (number) => heard.push(number));
  await pass(1000);
  expect(heard).toEqual([2]);
});
