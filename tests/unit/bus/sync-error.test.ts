import { expect, test } from "vitest";
import { AddNote, Anything, MyNotes, Padding } from "./notes-app.ts";
import { proxyPage, startRig } from "./rig.ts";

const refusal = (status, code, headers) => ({
  proxyAnswer: {
    status,
    body: JSON.stringify({ error: { code, reason: "The server's own words." } }),
    headers: new Headers(headers),
  },
});

/** Gives a list that gets each `syncError` that the status shows. */
function recordSyncErrors({ status }) {
  const shown = [];
  status.subscribe(() => status.get().syncError !== shown.at(-1) && shown.push(status.get().syncError));
  return shown;
}

test.each([
  ["403", refusal(403, "wrong-origin"), { code: "wrong-origin", reason: "The server's own words." }],
  ["400", refusal(400, "malformed"), { code: "malformed" }],
  ["429", refusal(429, "too-many-requests"), { code: "too-many-requests" }],
  ["a proxy's 502", proxyPage(502), { code: "http-error", reason: expect.stringContaining("502") }],
  ["no answer", { lose: "request" }, { code: "unreachable" }],
])("while every send gets %s and polls work, the status says why, until it ends", async (_, fault, why) => {
  const { phone, pass, settle } = await startRig();
  const shown = recordSyncErrors(phone.client);
  phone.intercept(({ path }) => path === "send" && fault);
  await phone.client.send(AddNote("kept"));
  await pass(600_000);
  expect(phone.client.status.get()).toMatchObject({ connection: "online", waiting: 1, syncError: why });
  phone.intercept(() => {});
  await settle();
  expect(shown).toMatchObject([why, undefined]);
});

test.each([
  ["are refused", refusal(403, "forbidden"), "forbidden"],
  ["get a portal's page", proxyPage(200), "intercepted"],
  ["are redirected", proxyPage(302), "redirected"],
])("while polls %s, the status says why, in a new tab too", async (_, fault, code) => {
  const { phone, pass, settle } = await startRig();
  phone.intercept(() => fault);
  await pass(60_000);
  const second = phone.openTab();
  await pass(0);
  for (const { status } of [phone.client, second]) expect(status.get().syncError).toMatchObject({ code });
  phone.intercept(() => {});
  await settle();
  expect(second.status.get().syncError).toBeUndefined();
});

test("one lost or refused request, a spell offline and an expired sign-in are no sync error", async () => {
  const { phone, pass, settle } = await startRig();
  const shown = recordSyncErrors(phone.client);
  for (const fault of [{ lose: "response" }, proxyPage(502), refusal(429, "busy", { "retry-after": "1" })]) {
    const before = phone.sends.length;
    phone.intercept(({ path }) => path === "send" && phone.sends.length === before + 1 && fault);
    await phone.send(AddNote("once"));
  }
  phone.goOffline();
  await phone.send(AddNote("offline"));
  await pass(60_000);
  await phone.goOnline();
  phone.device.setCookie(undefined);
  await phone.send(AddNote("signed out"));
  await pass(60_000);
  await phone.signIn({ id: "ann" });
  await settle();
  expect(shown).toEqual([]);
});

test("a long Retry-After is explained at once", async () => {
  const { phone, pass } = await startRig();
  phone.intercept(({ path }) => path === "send" && refusal(503, "unavailable", { "retry-after": "300" }));
  await phone.client.send(AddNote("kept"));
  await pass(0);
  expect(phone.client.status.get().syncError).toMatchObject({ code: "unavailable" });
});

test("a consumer that keeps throwing is a sync error, until the error queue takes its batch", async () => {
  const { phone } = await startRig();
  const shown = recordSyncErrors(phone.client);
  await phone.send(AddNote("broken"));
  expect(shown).toMatchObject([{ code: "no-progress" }, undefined]);
});

test("a reply that cannot be stored is a sync error, until there is room", async () => {
  const { phone, pass } = await startRig();
  phone.disk.capacity = 5000;
  phone.client.query(Padding({ id: 1, length: 20_000 })).subscribe(() => {});
  await pass(30_000);
  expect(phone.client.status.get().syncError).toMatchObject({ code: "storage-full" });
  phone.disk.capacity = Number.POSITIVE_INFINITY;
  await pass(11_000);
  expect(phone.client.status.get().syncError).toBeUndefined();
});

test("200 queries whose keys together pass a request's limit are all answered", async () => {
  const { phone, pass } = await startRig();
  const lives = Array.from({ length: 200 }, (_, id) =>
    phone.client.query(Padding({ id, length: 1, note: "語".repeat(1900) })),
  );
  const sizes = [];
  phone.device.fetch = (url, init) => {
    sizes.push(Buffer.byteLength(init.body));
    return phone.network.fetch(url, init);
  };
  for (const live of lives) live.subscribe(() => {});
  await pass(1000);
  expect(lives.filter((live) => live.get().data !== "x")).toHaveLength(0);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(1_048_576);
});

test("a stored cursor that is past the server's limit is not sent", async () => {
  const { phone, addDevice, pass } = await startRig();
  const laptop = await addDevice();
  await phone.read(MyNotes());
  const entry = { ...phone.disk.peek("entry", "MyNotes()"), cursor: "c".repeat(3000) };
  await phone.disk.connect().write(async (writer) => writer.put("entry", "MyNotes()", entry));
  await pass(30_000);
  await laptop.client.send(AddNote("heard"));
  await pass(0);
  expect(phone.client.query(MyNotes()).get().data).toEqual(["heard"]);
});

test("a sync error ends soon after a send has got through, and not a hold later", async () => {
  const { phone, pass } = await startRig();
  phone.intercept(() => proxyPage(502));
  await pass(60_000);
  phone.intercept(() => {});
  await phone.client.send(Anything(1));
  await pass(100);
  expect(phone.client.status.get()).toMatchObject({ waiting: 0, syncError: undefined });
});
