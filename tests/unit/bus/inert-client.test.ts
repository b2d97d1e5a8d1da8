import { expect, test } from "vitest";
import { createClient } from "../../../web/bus/client/index.ts";
import { AddNote, MyNotes, notesApp, Sites } from "./notes-app.ts";
import { startRig } from "./rig.ts";

const statesOf = (client) =>
  [
    client.status,
    client.changes,
    client.query(MyNotes()),
    client.collection(Sites),
    client.row(Sites, "a"),
    client.view(Sites),
  ].map((live) => live.get());

test("a client on a server shows what one in a page does before it has read its store", async () => {
  const { phone } = await startRig();
  expect(statesOf(createClient(notesApp))).toEqual(statesOf(phone.openTab()));
});

test("a client on a server keeps no user, and refuses to send", async () => {
  const client = createClient(notesApp);
  await client.setUser("ann");
  expect(client.status.get().user).toBeUndefined();
  await expect(client.send(AddNote("Paint"))).rejects.toThrow("Only a client in a page can send.");
});
