// A settled batch is erased from the history before a slow tab has read it.
import { expect, test } from "vitest";
import { AddNote, NameSite, Sites } from "./notes-app.ts";
import { startRig } from "./rig.ts";
import { openSlowTab } from "./slow-tab.ts";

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
