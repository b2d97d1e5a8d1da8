import { expect, test } from "vitest";
import { command, event } from "../../../shared/bus/index.ts";
import { createClient, joinClients } from "../../../web/bus/client/index.ts";
import { joinChanges } from "../../../web/bus/client/join-states.ts";
import { watch } from "./jobs-rig.ts";
import { AddNote, Announced, MyNotes, NameSite, Sites } from "./notes-app.ts";
import { AddPhoto, blobOf, Edit, hashOf } from "./photos-app.ts";
import { startPhotosRig } from "./photos-rig.ts";
import { startRig } from "./rig.ts";

/** Two servers, each with its own client, and one client that joins the two. */
async function startTwo() {
  const [notes, photos] = [await startRig(), await startPhotosRig()];
  /** Each world has a clock of its own, and nothing happens in it unless that runs. */
  async function settled(work) {
    work?.catch(() => {});
    for (const rig of [notes, photos]) await rig.settle();
    return work;
  }
  return { notes, photos, settled, client: joinClients(notes.phone.client, photos.phone.client) };
}

const declaring = (...messages) => createClient({ messages });
const listed = (client) => client.changes.get().map(({ commands, status }) => [commands[0].name, status]);

test("each message goes to the back end that declares it, and one that is down holds up no other", async () => {
  const { client, notes, photos, settled } = await startTwo();
  const [myNotes, site, sites] = [client.query(MyNotes()), client.row(Sites, "a"), client.view(Sites)];
  for (const live of [myNotes, site, sites]) watch(live);
  const heard = [];
  client.subscribe(Announced, (number) => heard.push(number));
  await photos.phone.goOffline();

  await settled(client.send(Edit()));
  await settled(client.send(AddNote("Paint"), NameSite({ id: "a", name: "Yard" })));
  await settled(notes.transact(({ sendTo }) => sendTo("ann", Announced(7))));
  expect([myNotes.get().confirmed, site.get().row.name, sites.get().total]).toEqual([["Paint"], "Yard", 1]);
  expect([heard, listed(client)]).toEqual([[7], [["Edit", "waiting"]]]);
  expect(client.status.get()).toMatchObject({ user: "ann", connection: "offline", waiting: 1 });

  await photos.phone.goOnline();
  expect(client.status.get()).toMatchObject({ connection: "online", waiting: 0, problems: 0 });
});

test("a batch that spans two back ends, or a message of none, is refused before anything is stored", async () => {
  const { client, notes, settled } = await startTwo();
  await expect(settled(client.send(AddNote("Paint"), Edit()))).rejects.toThrow(
    "AddNote and Edit belong to different back ends",
  );
  await expect(settled(client.send(command("Other")()))).rejects.toThrow("Other is not among the messages");
  expect([listed(client), await notes.notes()]).toEqual([[], []]);
});

test("cancel, retry and dismiss find the change's back end", async () => {
  const { client, photos, settled } = await startTwo();
  // Both worlds have the same seed, so their first batches would have the same id.
  for (const text of ["Paint", "Sweep", "Dust"]) await settled(client.send(AddNote(text)));
  const note = await settled(client.send(AddNote("forbidden")));
  const photo = await settled(client.send(AddPhoto({ ending: "reject" })));
  expect(client.status.get().problems).toBe(2);
  photos.backstage.isStrict = false;
  await settled(client.retry(photo.id));
  expect([listed(client), photos.backstage.described.length]).toEqual([[["AddNote", "rejected"]], 2]);
  await settled(client.dismiss(note.id));

  await photos.phone.goOffline();
  const waiting = await settled(client.send(AddPhoto({})));
  await settled(client.cancel(waiting.id));
  await photos.phone.goOnline();
  expect([listed(client), photos.backstage.described.length]).toEqual([[], 2]);
});

test("a file goes to the one back end that takes files", async () => {
  const { client, photos, settled } = await startTwo();
  const blob = blobOf(3000);
  const photo = await client.attach(blob);
  watch(client.file(photo));
  await settled(client.send(AddPhoto({ photo })));
  expect([photos.storedBytes(), client.file(photo).get().status]).toEqual([3000, "ready"]);
  expect(await hashOf(client.file(photo).get().blob)).toBe(await hashOf(blob));
  expect(client.file(photo)).toBe(client.file(photo));

  const AddScan = command("AddScan", { files: () => [] });
  await expect(joinClients(declaring(AddPhoto), declaring(AddScan)).attach(blob)).rejects.toThrow("Several");
  await expect(joinClients(declaring(Edit)).attach(blob)).rejects.toThrow("No joined client");
});

test("setUser reaches all, and nobody is signed in while they disagree", async () => {
  const { client, notes, settled } = await startTwo();
  const users = watch(client.status, ({ user }) => user);
  await notes.phone.signIn({ id: "ben" });
  expect([client.status.get().user, users.includes("ben")]).toEqual([null, false]);
  await settled(client.setUser("ben"));
  expect(client.status.get().user).toBe("ben");
  expect(client.status.get()).toBe(client.status.get());
});

test("two back ends may declare the same event, and nothing else", () => {
  expect(() => joinClients(declaring(Announced), declaring(Announced))).not.toThrow();
  expect(() => joinClients(declaring(AddNote), declaring(AddNote))).toThrow("Two back ends declare AddNote");
  expect(() => joinClients(declaring(Edit), declaring(event("Edit")))).toThrow("Two back ends declare Edit");
});

test("joined changes are oldest first, and keep each list's order where a clock was set back", () => {
  const changesAt = (...times) => times.map((sentAt) => ({ sentAt }));
  expect(joinChanges([changesAt(1, 5, 2), changesAt(3, 6)])).toEqual(changesAt(1, 3, 5, 2, 6));
});
