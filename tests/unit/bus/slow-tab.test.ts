import { expect, test } from "vitest";
import { AddNote } from "./notes-app.ts";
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
