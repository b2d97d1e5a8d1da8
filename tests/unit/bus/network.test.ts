import * as v from "valibot";
import { expect, test } from "vitest";
import { command, query } from "../../../shared/bus/index.ts";
import { defineHandlers } from "../../../sync-server/bus/index.ts";
import { controlsOf } from "../../../web/bus/client/controls.ts";
import { AddNote, DAY, MyNotes } from "./notes-app.ts";
import { record, startRig } from "./rig.ts";

const onSends = (fault) => (request) => request.path === "send" && fault(request);
const gaps = (sends) => sends.slice(1).map(({ at }, index) => at - sends[index].at);

test.each([
  ["a captive portal's page", () => ({ status: 200, body: "<html>Sign in to the Wi-Fi</html>" })],
  ["a redirect", () => ({ status: 302, body: "" })],
  ["a proxy's 404", () => ({ status: 404, body: "{}" })],
  ["a proxy's 429", () => ({ status: 429, body: "" })],
  ["a proxy's 502", () => ({ status: 502, body: "Bad gateway" })],
  ["an answer to another request", ({ batches }) => accepting("anothernonce", batches)],
  ["an answer that names another batch", ({ nonce }) => accepting(nonce, [{ id: "other", sequence: 1 }])],
])("%s does not count as an acknowledgement", async (_, answer) => {
  const { phone, pass, settle, notes } = await startRig();
  phone.intercept(onSends((request) => ({ proxyAnswer: answer(request) })));
  await phone.client.send(AddNote("kept"));
  await pass(30_000);
  expect(phone.sends.length).toBeGreaterThan(3);
  expect(phone.client.status.get().waiting).toBe(1);
  phone.intercept(() => {});
  await settle();
  expect(await notes()).toEqual(["kept"]);
});

function accepting(nonce, batches) {
  const outcomes = batches.map(({ id, sequence }) => ({ id, sequence, outcome: { status: "accepted" } }));
  return { status: 200, body: JSON.stringify({ nonce, now: 0, outcomes }) };
}

test.each([
  ["in seconds", { "retry-after": "120" }],
  ["as a date", { "retry-after": "Tue, 01 Jan 1980 00:02:00 GMT", date: "Tue, 01 Jan 1980 00:00:00 GMT" }],
])("Retry-After %s is honoured, however often the user asks", async (_, headers) => {
  const { phone, pass, notes } = await startRig();
  const answer = { status: 429, body: "", headers: new Headers(headers) };
  phone.intercept(onSends(() => phone.sends.length === 1 && { proxyAnswer: answer }));
  await phone.client.send(AddNote("one"));
  await pass(1000);
  phone.client.sync();
  await phone.send(AddNote("two"));
  expect(gaps(phone.sends)).toEqual([120_000]);
  expect(await notes()).toEqual(["one", "two"]);
});

test("a connection that hangs is given up at its deadline, in both directions", async () => {
  const { phone, addDevice, pass, settle, notes } = await startRig();
  const shown = record(phone.client.query(MyNotes()));
  await settle();
  phone.intercept(() => ({ lose: "request", silently: true }));
  await phone.client.send(AddNote("sent"));
  await pass(26_000);
  phone.intercept(() => {});
  await (await addDevice()).send(AddNote("received"));
  expect(gaps(phone.sends)[0]).toBeLessThan(31_000);
  expect((await notes()).sort()).toEqual(["received", "sent"]);
  expect(shown.at(-1)).toEqual(await notes());
});

test("after thousands of failed tries and months offline, a change is still retried and arrives", async () => {
  const { phone, world, pass, settle, notes } = await startRig();
  phone.goOffline();
  const { outcome } = await phone.send(AddNote("patient"));
  await pass(5 * 3_600_000);
  const waits = gaps(phone.sends).slice(10);
  expect(waits.length).toBeGreaterThan(2000);
  expect(Math.min(...waits)).toBeGreaterThanOrEqual(5000);
  expect(Math.max(...waits)).toBeLessThanOrEqual(10_000);
  expect(new Set(waits).size).toBeGreaterThan(1000);

  await world.advance(200 * DAY);
  // No event tells the device that the network is back.
  phone.network.online = true;
  await settle();
  expect(await outcome).toEqual({ status: "accepted" });
  expect(await notes()).toEqual(["patient"]);
});

test.each([
  ["the browser says so", (phone) => phone.goOnline()],
  ["the page loads", (phone) => phone.restart()],
  ["the app asks", (phone) => phone.client.sync()],
  ["Background Sync fires", (phone) => phone.device.profile.worker().engine.flush()],
])("when the network returns and %s, the outbox is sent at once", async (_, trigger) => {
  const { phone, pass, settle, now, notes } = await startRig();
  phone.goOffline();
  await phone.send(AddNote("prompt"));
  await pass(61_000);
  const returned = now();
  phone.network.online = true;
  await trigger(phone);
  await settle();
  expect([await notes(), now()]).toEqual([["prompt"], returned]);
});

test("when the network is reported a moment before it works, the outbox does not sit out a long wait", async () => {
  const { phone, pass, notes } = await startRig();
  phone.goOffline();
  await phone.send(AddNote("prompt"));
  await pass(61_000);
  controlsOf.get(phone.client).beat("anew");
  await pass(500);
  phone.network.online = true;
  await pass(2000);
  expect(await notes()).toEqual(["prompt"]);
});

test("under a proxy's body limit requests shrink, and a batch that cannot fit fails alone", async () => {
  const { phone, notes } = await startRig();
  phone.intercept(({ bytes }) => bytes > 2000 && { proxyAnswer: { status: 413, body: "Too large" } });
  phone.goOffline();
  const texts = Array.from({ length: 40 }, (_, index) => `note ${index}`);
  for (const text of texts.toSpliced(20, 0, "x".repeat(3000))) await phone.client.send(AddNote(text));
  await phone.goOnline();
  expect(await notes()).toEqual(texts);
  expect(await phone.read(MyNotes())).toEqual(texts);
  expect(phone.client.changes.get()).toMatchObject([{ status: "failed", code: "too-large" }]);

  phone.intercept(() => {});
  await phone.client.retry(phone.client.changes.get()[0].id);
  expect(await phone.read(MyNotes())).toHaveLength(41);
});

test("while an upload is stuck, receiving goes on", async () => {
  const { phone, addDevice, pass } = await startRig();
  const laptop = await addDevice();
  await phone.read(MyNotes());
  phone.intercept(onSends(() => ({ lose: "request", silently: true })));
  await phone.client.send(AddNote("stuck"));
  await laptop.client.send(AddNote("from the laptop"));
  await pass(0);
  expect(phone.client.query(MyNotes()).get().data).toEqual(["from the laptop", "stuck"]);
});

test("a refresh that overtakes the queued commands does not revert the screen", async () => {
  const { phone, addDevice } = await startRig();
  await phone.read(MyNotes());
  phone.goOffline();
  await phone.send(AddNote("mine"));
  await (await addDevice()).send(AddNote("theirs"));
  const shown = record(phone.client.query(MyNotes()));
  phone.intercept(onSends(() => ({ requestDelayMs: 2000, responseDelayMs: 2000 })));
  await phone.goOnline();
  expect(shown).toEqual([["mine"], ["theirs", "mine"]]);
});

test("an older response that arrives late changes neither the cache nor the screen", async () => {
  const { phone, addDevice, pass, settle } = await startRig();
  const laptop = await addDevice();
  const shown = record(phone.client.query(MyNotes()));
  await settle();
  phone.intercept(onSends(() => ({ responseDelayMs: 3000 })));
  await phone.client.send(AddNote("first"));
  await pass(1000);
  await laptop.send(AddNote("second"));
  expect(shown).toEqual([[], ["first"], ["first", "second"]]);
  phone.goOffline();
  await phone.restart();
  expect(await phone.read(MyNotes())).toEqual(["first", "second"]);
});

test("a clock that is a day ahead and then jumps back changes neither order nor retries", async () => {
  const { phone, pass, settle, now } = await startRig();
  await phone.read(MyNotes());
  phone.goOffline();
  for (const clockSkewMs of [DAY, -400 * DAY, 0, -DAY]) {
    phone.device.clockSkewMs = clockSkewMs;
    await phone.send(AddNote(`at ${clockSkewMs / DAY}`));
    await pass(20_000);
  }
  const returned = now();
  phone.network.online = true;
  await settle();
  expect(now() - returned).toBeLessThanOrEqual(10_000);
  const { confirmed } = phone.client.query(MyNotes()).get();
  expect(confirmed).toEqual(["at 1", "at -400", "at 0", "at -1"]);
});

test("an older response does not take away the error of an answer that has since thrown", async () => {
  const Fragile = query("Fragile", { response: v.string() });
  const Touch = command("Touch", { affects: () => [Fragile()] });
  const { answer, consume } = defineHandlers();
  let isBroken = false;
  const { phone, pass, transact } = await startRig({
    messages: [Fragile, Touch],
    handlers: [consume(Touch, () => {}), answer(Fragile, () => (isBroken ? undefined : "fine"))],
  });
  await phone.read(Fragile());
  phone.intercept(({ path }) => path === "send" && { responseDelayMs: 3000 });
  await phone.client.send(Touch());
  await pass(1000);
  isBroken = true;
  await transact(({ refresh }) => refresh({ user: "ann" }));
  await pass(3000);
  expect(phone.client.query(Fragile()).get()).toMatchObject({ data: "fine", error: { code: "unanswered" } });
});
