import { expect, test } from "vitest";
import { AddNote, MyNotes, Price } from "./notes-app.ts";
import { startRig } from "./rig.ts";
import { openSlowTab } from "./slow-tab.ts";

test("a batch sent just after another tab's sign-in gets its outcome, though it settles before the next read", async () => {
  const { phone, settle, pass } = await startRig();
  const tab = openSlowTab(phone);
  await settle();
  tab.afterRead = () => phone.device.state.account.user === "ben" && tab.hold();
  await phone.signIn({ id: "ben" });

  const told = [];
  (await tab.client.send(AddNote("forbidden"))).outcome.then(({ status }) => told.push(status));
  await pass(1000);
  tab.release();
  await settle();
  expect(told).toEqual(["rejected"]);
});

test("a batch stored after an eviction is not reported lost when a sign-out puts it aside", async () => {
  const { phone, settle, pass, notes } = await startRig();
  const tab = openSlowTab(phone);
  await settle();
  phone.goOffline();
  tab.hold();
  phone.disk.evict();

  const told = [];
  (await tab.client.send(AddNote("kept"))).outcome.then(({ code }) => told.push(code));
  await settle();
  await phone.signIn(null);
  tab.release(new Error("The connection was lost."));
  await pass(10_000);
  expect([told, tab.client.status.get().user]).toEqual([[], null]);

  await phone.goOnline();
  await phone.signIn({ id: "ann" });
  expect(await notes()).toEqual(["kept"]);
});

test("a sign-in on its way is not undone when the tab notices an eviction", async () => {
  const { phone, settle, pass } = await startRig();
  const tab = openSlowTab(phone);
  phone.client.close();
  await settle();
  const { engine } = phone.device.profile.worker();
  const { receive } = engine;
  const noticed = new Promise((resolve) => {
    tab.afterRead = resolve;
  });
  engine.receive = (call) => noticed.then(() => receive(call));
  phone.disk.evict();

  tab.client.setUser("ben");
  tab.client.sync();
  await pass(1000);
  expect(tab.client.status.get().user).toBe("ben");
});

test("a screen that comes back while its newer response is being read has every stored change", async () => {
  const { phone, settle, pass } = await startRig();
  const tab = openSlowTab(phone);
  const notes = tab.client.query(MyNotes());
  const leave = notes.subscribe(() => {});
  await settle();
  leave();
  await settle();

  // The read that is held now starts with no word of the response that it will find.
  tab.hold();
  await tab.client.send(AddNote("first"));
  await pass(1000);
  tab.afterRead = tab.hold;
  tab.release();
  await pass(100);
  expect(notes.get().data).toEqual(["first"]);
});

test("a batch is reported lost, though the tab notices the eviction before it hears that the batch was stored", async () => {
  const { phone, pass } = await startRig();
  phone.goOffline();
  const { engine } = phone.device.profile.worker();
  const { receive } = engine;
  engine.receive = async (call) => {
    const answer = await receive(call);
    if (call.handover?.action.kind !== "send") return answer;
    const noticed = new Promise((resolve) => {
      const { status } = phone.client;
      status.subscribe(() => status.get().user || resolve());
    });
    phone.disk.evict();
    phone.client.sync();
    await noticed;
    return answer;
  };

  const told = [];
  phone.client
    .send(AddNote("lost"))
    .then(({ outcome }) => outcome)
    .then(({ code }) => told.push(code));
  await pass(10_000);
  expect([told, phone.client.status.get().waiting]).toEqual([["evicted"], 0]);
});

test("a cancel from a tab that has not seen the batch settle is listed as accepted", async () => {
  const { phone, settle, pass } = await startRig();
  const tab = openSlowTab(phone);
  phone.goOffline();
  const { id } = await phone.send(AddNote("late"));
  tab.hold();
  phone.device.setOnline(true);
  await pass(1000);
  expect(tab.client.changes.get()).toMatchObject([{ id, status: "waiting" }]);

  tab.client.cancel(id);
  await pass(100);
  tab.release();
  await settle();
  expect(tab.client.changes.get()).toMatchObject([{ id, status: "accepted" }]);
});

test("a response goes at its maximum age, though the store cannot be read", async () => {
  const { phone, settle, pass } = await startRig();
  const tab = openSlowTab(phone);
  const price = tab.client.query(Price());
  price.subscribe(() => {});
  await settle();
  phone.goOffline();
  tab.hold();
  await pass(59_000);
  expect(price.get().data).toBe(5);
  await pass(2000);
  expect(price.get().data).toBeUndefined();
});
