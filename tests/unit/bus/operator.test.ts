// What a device is told when an operator works on its failed batch.
import { expect, test } from "vitest";
import { AddNote } from "./notes-app.ts";
import { startRig } from "./rig.ts";

const statusesOn = ({ client }) => client.changes.get().map(({ status }) => status);

test("a restore that takes back an operator's discard lists the change as failed again", async () => {
  const { phone, world, database, settle, pass } = await startRig();
  const { id } = await phone.send(AddNote("broken"));
  const backup = await database.backUp();
  await world.host.server.errors.discard(id);
  await pass(30_000);
  expect(statusesOn(phone)).toEqual(["rejected"]);
  await phone.client.dismiss(id);

  world.host.process.kill();
  await database.restore(backup);
  await world.host.start();
  await settle();
  expect(statusesOn(phone)).toEqual(["failed"]);
});

test("an operator's discard is not listed while the user's own retry is on its way", async () => {
  const { phone, world, pass } = await startRig();
  const { id } = await phone.send(AddNote("broken"));
  // The poll that is held names no failed batch yet. The next one does.
  await pass(30_000);
  phone.intercept(({ path }) => path === "send" && { requestDelayMs: 20_000 });
  await phone.client.retry(id);
  await world.host.server.errors.discard(id);
  await pass(1000);
  expect(statusesOn(phone)).toEqual(["waiting"]);
});

test("a restore that takes back an operator's work is heard of, though the failure itself never was", async () => {
  const { phone, world, database, settle, pass } = await startRig({ settings: { tries: 1 } });
  phone.intercept(({ path }) => path === "send" && { lose: "response" });
  const { id } = await phone.client.send(AddNote("broken"));
  await pass(1000);
  const backup = await database.backUp();
  await world.host.server.errors.discard(id);
  phone.intercept(() => {});
  await settle();
  expect(statusesOn(phone)).toEqual(["rejected"]);

  world.host.process.kill();
  await database.restore(backup);
  await world.host.start();
  await settle();
  expect(statusesOn(phone)).toEqual(["failed"]);
});

test("an undone change that a clone heals after a second restore is listed as accepted, though its history has gone", async () => {
  const { phone, addDevice, database, world, pass, notes } = await startRig();
  const backup = await database.backUp();
  await phone.send(AddNote("undone"));
  const clone = await addDevice({ disk: phone.disk.clone() });
  clone.goOffline();
  const restore = async (beforeListening) => {
    await database.restore(backup);
    await world.host.start(beforeListening);
    await pass(30_000);
  };
  await restore((server) => server.undoHistory());
  expect(phone.client.changes.get()).toMatchObject([{ code: "undone" }]);
  for (const user of [null, { id: "ann" }]) await phone.signIn(user);
  await restore();
  await clone.goOnline();
  await pass(30_000);
  expect([await notes(), phone.client.changes.get()]).toMatchObject([["undone"], [{ status: "accepted" }]]);
});
