import {
  addNotes,
  eventually,
  expect,
  expectSettled,
  expectView,
  signIn,
} from "../browser/notes-app/fixtures.ts";
import type { Device } from "../support/device.ts";
import { actOnChange, addTag, expectChanges, expectTags, listenForTags, test } from "./notes-fixtures.ts";

const BUS_IS_DOWN = ["/bus/", { status: 502 }] as const;

/** Leaves the device with the release's IndexedDB and none of its code. */
async function removeApp(device: Device): Promise<void> {
  await device.page.evaluate(async () => (await navigator.serviceWorker?.ready)?.unregister());
  await device.quit();
}

for (const host of ["worker", "page"] as const) {
  test.describe(`with the engine in the ${host}`, () => {
    test.use({ host });

    test("all that the release stored opens whole, and what was waiting runs once", async ({
      deploy,
      device,
      server,
      faultProxy,
    }) => {
      deploy({ page: "release", worker: "release" });
      const oldTab = await device.open();
      // The server knows only the writer, so the guest's work is never delivered.
      await oldTab.evaluate(() => client.setUser("guest"));
      await addNotes(oldTab, "parked");
      await signIn(oldTab, host);
      await expectTags(oldTab, []);
      await addNotes(oldTab, "delivered", "");
      await addTag(oldTab, "red");
      await expectTags(oldTab, ["red"]);
      await expectSettled(oldTab, server, ["delivered"]);
      // A poll from after the tag's event shows that the event is stored, with no tab to take it yet.
      await eventually(() => faultProxy.requests.some(({ body }) => body.includes('"user":"1.'))).toBe(true);

      // From here the release hears nothing, although the server still runs its next batch.
      faultProxy.holdResponse("/bus/", Infinity);
      await addNotes(oldTab, "unconfirmed");
      await eventually(() => server.notes()).toContain("unconfirmed");
      faultProxy.respond(...BUS_IS_DOWN);
      // Chromium would not quit while a Background Sync waits for a held request.
      faultProxy.offline().clear();
      await addNotes(oldTab, "cancelled", "waiting");
      await actOnChange(oldTab, "cancel", "cancelled");
      const changes = await oldTab.evaluate(() => client.changes.get());
      await removeApp(device);

      deploy({ page: "current", worker: "current" });
      const tab = await device.open();
      const notes = ["delivered", "unconfirmed", "waiting"];
      await expectView(tab, { user: "writer", host, notes, problems: 1, storageError: undefined });
      await expectChanges(tab, [
        ["rejected", ""],
        ["waiting", "unconfirmed"],
        ["cancelling", "cancelled"],
        ["waiting", "waiting"],
      ]);
      expect(await tab.evaluate(() => client.changes.get())).toMatchObject(changes);
      await expectTags(tab, ["red"]);
      const heard = await listenForTags(tab);
      await eventually(heard).toEqual(["red"]);

      await addNotes(tab, "new");
      faultProxy.heal();
      await tab.evaluate(() => client.sync());
      await expectSettled(tab, server, [...notes, "new"]);
      expect(await tab.evaluate(() => shown)).toEqual([notes, [...notes, "new"]]);
      await expectChanges(tab, [["rejected", ""]]);
      await addTag(tab, "white");
      await expectTags(tab, ["red", "white"]);
      await eventually(heard).toEqual(["red", "white"]);

      await tab.evaluate(() => client.setUser("guest"));
      await expectChanges(tab, [["waiting", "parked"]]);
    });
  });
}

test("work that the release parked at a sign-out is sent when its user is back", async ({
  deploy,
  device,
  server,
  faultProxy,
}) => {
  deploy({ page: "release", worker: "release" });
  const oldTab = await signIn(await device.open());
  await addNotes(oldTab, "delivered", "");
  await expectSettled(oldTab, server, ["delivered"]);
  const down = faultProxy.respond(...BUS_IS_DOWN);
  await addNotes(oldTab, "parked");
  await oldTab.evaluate(() => client.setUser(null));
  await removeApp(device);
  down.clear();

  deploy({ page: "current", worker: "current" });
  const tab = await device.open();
  await expectView(tab, { user: null, waiting: 0 });
  await tab.evaluate(() => client.setUser("writer"));
  await expectSettled(tab, server, ["delivered", "parked"]);
  await expectChanges(tab, [["rejected", ""]]);
});
