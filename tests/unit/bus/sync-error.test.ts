import { expect, test } from "vitest";
import { AddNote, Anything, MyNotes, Padding } from "./notes-app.ts";
import { startRig } from "./rig.ts";

const refusal = (status, code, headers) => ({
  proxyAnswer: {
    status,
    body: JSON.stringify({ error: { code, reason: "The server's own words." } }),
    headers: new Headers(headers),
  },
});
const page = (status) => ({ proxyAnswer: { status, body: "<html>Not the bus</html>" } });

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
  ["a proxy's 502", page(502), { code: "http-error", reason: expect.stringContaining("502") }],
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
  ["get a portal's page", page(200), "intercepted"],
  ["are redirected", page(302), "redirected"],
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
  for (const fault of [{ lose: "response" }, page(502), refusal(429, "busy", { "retry-after": "1" })]) {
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

test("under a proxy's body limit, polls shrink until every query is answered", async () => {
  const { phone, pass } = await startRig();
  phone.intercept(({ bytes }) => bytes > 2000 && page(413));
  const lives = Array.from({ length: 50 }, (_, id) => phone.client.query(Padding({ id, length: 1 })));
  for (const live of lives) live.subscribe(() => {});
  await pass(1000);
  expect(lives.filter((live) => live.get().data !== "x")).toHaveLength(0);
  expect(phone.client.status.get()).toMatchObject({ connection: "online", syncError: undefined });
});

test("a query for which whole polls are refused stops no other, is reported, and is tried again", async () => {
  const { phone, addDevice, pass } = await startRig();
  const laptop = await addDevice();
  const bad = Padding({ id: 13, length: 1 });
  let polls = 0;
  phone.intercept(({ watched }) => ++polls && watched?.some(({ key }) => key === bad.key) && page(400));
  const [refused, notes] = [bad, MyNotes()].map((query) => phone.client.query(query));
  for (const live of [refused, notes]) live.subscribe(() => {});
  await pass(120_000);
  await laptop.client.send(AddNote("heard"));
  await pass(0);
  expect(notes.get().data).toEqual(["heard"]);
  expect(phone.client.status.get()).toMatchObject({
    connection: "online",
    syncError: { code: "http-error" },
  });
  expect(polls).toBeLessThan(80);

  phone.intercept(() => {});
  await pass(60_000);
  expect([refused.get().data, phone.client.status.get().syncError]).toEqual(["x", undefined]);
});

/** Puts 20 queries on screen, and then MyNotes. A proxy refuses polls for those ids that are in `refusedIds`. */
async function showRefusedQueries() {
  const rig = await startRig();
  const { client, intercept } = rig.phone;
  const refusedIds = new Set(Array(20).keys());
  const polls = [];
  intercept((request) => {
    polls.push(request);
    return request.watched?.some(({ input }) => refusedIds.has(input?.id)) && page(400);
  });
  const refused = [...refusedIds].map((id) => client.query(Padding({ id, length: 1 })));
  const leaveScreen = refused.map((live) => live.subscribe(() => {}));
  const notes = client.query(MyNotes());
  notes.subscribe(() => {});
  await rig.pass(100);
  return { ...rig, refusedIds, polls, refused, leaveScreen, notes };
}

test("many refused queries never hold up a healthy one, and cost few polls once they are found", async () => {
  const { addDevice, pass, polls, notes } = await showRefusedQueries();
  expect(notes.get().data).toEqual([]);
  expect(polls.splice(0).length).toBeLessThan(150);

  const laptop = await addDevice();
  for (let count = 1; count <= 10; count++) {
    await pass(30_000);
    await laptop.client.send(AddNote(`${count}`));
    await pass(0);
    expect(notes.get().data).toHaveLength(count);
  }
  // One is tried again every 20 s.
  expect(polls.filter(({ watched }) => watched.some(({ name }) => name === "Padding"))).toHaveLength(15);
});

test("refused queries come back: one that is mended alone in its turn, and all together soon", async () => {
  const { phone, pass, refusedIds, refused } = await showRefusedQueries();
  const answered = () => refused.filter((live) => live.get().data === "x");
  refusedIds.delete(7);
  await pass(20 * 25_000);
  expect(answered()).toEqual([refused[7]]);

  refusedIds.clear();
  await pass(30_000);
  expect([answered().length, phone.client.status.get().syncError]).toEqual([20, undefined]);
});

test("refused queries that have left the screen are soon no longer reported", async () => {
  const { phone, pass, leaveScreen } = await showRefusedQueries();
  await pass(5000);
  expect(phone.client.status.get().syncError).toMatchObject({ code: "http-error" });
  for (const leave of leaveScreen) leave();
  await pass(60_000);
  expect(phone.client.status.get().syncError).toBeUndefined();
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

test("polls that are refused for every query slow down, and one stray refusal sets none aside", async () => {
  const { phone, pass } = await startRig();
  let polls = 0;
  phone.intercept(({ watched }) => ++polls === 1 && watched?.length > 0 && page(400));
  const notes = phone.client.query(MyNotes());
  notes.subscribe(() => {});
  await pass(100);
  expect([notes.get().data, phone.client.status.get().syncError]).toEqual([[], undefined]);

  phone.intercept(({ watched }) => ++polls && watched?.length > 0 && page(400));
  for (let id = 0; id < 20; id++) phone.client.query(Padding({ id, length: 1 })).subscribe(() => {});
  await pass(120_000);
  expect(polls).toBeLessThan(300);
});

test("a sync error ends soon after a send has got through, and not a hold later", async () => {
  const { phone, pass } = await startRig();
  phone.intercept(() => page(502));
  await pass(60_000);
  phone.intercept(() => {});
  await phone.client.send(Anything(1));
  await pass(100);
  expect(phone.client.status.get()).toMatchObject({ waiting: 0, syncError: undefined });
});
