import { expect, test } from "vitest";
import { dropEntry } from "../../../web/bus/storage/cache-entries.ts";
import { AddNote, Announced, MyNotes, NameSite, Price, Sites } from "./notes-app.ts";
import { startRig } from "./rig.ts";

/** A second tab, whose reads of the store can be held back while the worker goes on. */
function openSlowTab(phone) {
  const { disk } = phone;
  const connect = disk.connect.bind(disk);
  let held: Promise<void> | undefined;
  const tab = {
    /** With an error, the read that was held fails. */
    release(_error?: Error) {},
    hold() {
      held = new Promise((resolve, reject) => {
        tab.release = (error) => {
          held = undefined;
          error ? reject(error) : resolve();
        };
      });
      tab.afterRead = () => {};
    },
    afterRead() {},
  };
  disk.connect = (...args) => {
    const store = connect(...args);
    const read = async (work) => {
      await held;
      return store.read(work).finally(() => tab.afterRead());
    };
    return { ...store, read };
  };
  const client = phone.openTab();
  disk.connect = connect;
  return Object.assign(tab, { client });
}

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

test("a batch that a full store has dropped from the history is not predicted on top of itself", async () => {
  const { phone, settle, pass } = await startRig();
  const tab = openSlowTab(phone);
  const sites = tab.client.collection(Sites);
  sites.subscribe(() => {});
  await settle();

  // This read begins before the batch is stored, and runs after it has gone.
  tab.hold();
  tab.client.sync();
  await pass(0);
  await tab.client.send(NameSite({ id: "a", name: "Quay" }));
  await pass(1000);
  await phone.disk.connect().write(async (writer) => writer.trim("log"));
  tab.afterRead = tab.hold;
  tab.release();
  await pass(100);
  const { rows, predicted } = sites.get();
  expect([[...rows.keys()], [...predicted], tab.client.status.get().waiting]).toEqual([["a"], [], 0]);
});

const eraseHistory = {
  "a full store": (phone) => phone.disk.connect().write(async (writer) => writer.trim("log")),
  "a sign-out": (phone) => phone.signIn(null).then(() => phone.signIn({ id: "ann" })),
};
const erasures = Object.entries(eraseHistory).flatMap(([name, erase]) => [
  [name, "seen", erase],
  [name, "not seen", erase],
]);

/** Sends notes offline from a tab that reads nothing more until `catchUp`. Another tab cancels "cancelled". */
async function sendFromSlowTab(texts, wasSeen) {
  const rig = await startRig();
  const { phone, settle } = rig;
  const tab = openSlowTab(phone);
  await settle();
  phone.goOffline();
  if (wasSeen === "not seen") tab.hold();
  const ids = {};
  const told = {};
  for (const text of texts) {
    const { id, outcome } = await tab.client.send(AddNote(text));
    ids[text] = id;
    outcome.then(({ status, code }) => Object.assign(told, { [text]: code ?? status }));
  }
  await settle();
  if (wasSeen === "seen") tab.hold();
  if (ids.cancelled) await phone.client.cancel(ids.cancelled);
  phone.device.setOnline(true);
  await rig.pass(1000);
  // Settling waits for every tab, so from here the slow one is left out.
  const { tabs } = phone.device.profile;
  tabs.delete([...tabs].at(-1));
  const catchUp = () => {
    tab.release();
    return rig.pass(6000);
  };
  return { ...rig, client: tab.client, ids, told, catchUp };
}

test.each(erasures)(
  "batches that %s erases, %s waiting by their tab, get their outcomes",
  async (_, seen, erase) => {
    const texts = ["plain", "forbidden", "cancelled"];
    const { phone, told, catchUp } = await sendFromSlowTab(texts, seen);
    await erase(phone);
    await catchUp();
    expect(told).toEqual({ plain: "accepted", forbidden: "rule", cancelled: "withdrawn" });
  },
);

test("a sign-out for good tells the outcomes that it erases, and none of a batch that it puts aside", async () => {
  const { phone, client, told, catchUp } = await sendFromSlowTab(["plain", "forbidden"], "not seen");
  phone.goOffline();
  (await client.send(AddNote("unsent"))).outcome.then(() => Object.assign(told, { unsent: "told" }));
  await phone.signIn(null);
  await catchUp();
  expect(told).toEqual({ plain: "accepted", forbidden: "rule" });
});

test("a refusal that another tab dismisses and a full store erases is not taken for an acceptance", async () => {
  const { phone, client, ids, told, catchUp, pass } = await sendFromSlowTab(["forbidden"], "seen");
  await phone.client.dismiss(ids.forbidden);
  await eraseHistory["a full store"](phone);
  client.cancel(ids.forbidden);
  await pass(0);
  await catchUp();
  expect([told, client.changes.get()]).toEqual([{ forbidden: "rule" }, []]);
});

test.each(erasures)(
  "a late cancel is listed, though %s has erased its batch, %s waiting",
  async (_, seen, erase) => {
    const { phone, client, ids, catchUp, pass } = await sendFromSlowTab(["late"], seen);
    await erase(phone);
    client.cancel(ids.late);
    await pass(0);
    await catchUp();
    expect(phone.client.changes.get()).toMatchObject([
      { id: ids.late, status: "accepted", commands: [{ input: "late" }] },
    ]);
  },
);

test("a cancel of a batch that never reached the store lists nothing", async () => {
  const { phone, settle } = await startRig();
  phone.disk.capacity = 5000;
  const sent = phone.client.send(AddNote("x".repeat(20_000)));
  const cancelled = phone.client.cancel(phone.client.changes.get()[0].id);
  await expect(sent).rejects.toMatchObject({ name: "QuotaExceededError" });
  await cancelled;
  await settle();
  expect(phone.client.changes.get()).toEqual([]);
});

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

test("an erased batch is not taken for accepted where an earlier release's engine may have settled it", async () => {
  const { phone, pass } = await startRig();
  const tab = openSlowTab(phone);
  await pass(0);
  tab.hold();
  const told = [];
  const { id, outcome } = await tab.client.send(AddNote("forbidden"));
  outcome.then(({ status }) => told.push(status));
  await pass(1000);
  const notedBefore = phone.device.state.noted;
  await phone.client.dismiss(id);
  // That engine would have made the same write, but for the note.
  const state = { ...phone.device.state, unlisted: undefined, noted: notedBefore };
  await phone.disk.connect().write(async (writer) => writer.put("state", 0, state));
  await phone.client.setUser(null);
  tab.release();
  await pass(6000);
  expect(told).toEqual([]);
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
