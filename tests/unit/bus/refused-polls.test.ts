import { expect, test } from "vitest";
import { AddNote, MyNotes, Padding } from "./notes-app.ts";
import { proxyPage, startRig } from "./rig.ts";

test("under a proxy's body limit, polls shrink until every query is answered", async () => {
  const { phone, pass } = await startRig();
  phone.intercept(({ bytes }) => bytes > 2000 && proxyPage(413));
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
  phone.intercept(({ watched }) => ++polls && watched?.some(({ key }) => key === bad.key) && proxyPage(400));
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
  expect(polls).toBeLessThan(60);

  phone.intercept(() => {});
  await pass(60_000);
  expect([refused.get().data, phone.client.status.get().syncError]).toEqual(["x", undefined]);
});

/** A proxy refuses polls for the ids in `refusedIds`, and those with more than `mostQueries`. */
async function startPickyProxy(mostQueries = 200) {
  const rig = await startRig();
  const refusedIds = new Set();
  const polls = [];
  rig.phone.intercept(({ watched = [] }) => {
    polls.push(watched);
    if (watched.length > mostQueries) return proxyPage(413);
    return watched.some(({ input }) => refusedIds.has(input?.id)) && proxyPage(400);
  });
  function show(id) {
    const live = rig.phone.client.query(Padding({ id, length: 1 }));
    return { live, leave: live.subscribe(() => {}) };
  }
  return { ...rig, refusedIds, polls, show };
}

/** Puts 20 refused queries on screen, and then MyNotes. */
async function showRefusedQueries() {
  const rig = await startPickyProxy();
  for (let id = 0; id < 20; id++) rig.refusedIds.add(id);
  const refused = [...rig.refusedIds].map(rig.show);
  const notes = rig.phone.client.query(MyNotes());
  notes.subscribe(() => {});
  await rig.pass(100);
  return { ...rig, refused, notes };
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
  expect(polls.filter((watched) => watched.some(({ name }) => name === "Padding"))).toHaveLength(15);
});

test("refused queries come back: one that is mended alone in its turn, and all together soon", async () => {
  const { phone, pass, refusedIds, refused } = await showRefusedQueries();
  const answered = () => refused.filter(({ live }) => live.get().data === "x");
  refusedIds.delete(7);
  await pass(20 * 25_000);
  expect(answered()).toEqual([refused[7]]);

  refusedIds.clear();
  await pass(30_000);
  expect([answered().length, phone.client.status.get().syncError]).toEqual([20, undefined]);
});

test("refused queries that have left the screen are soon no longer reported", async () => {
  const { phone, pass, refused } = await showRefusedQueries();
  await pass(5000);
  expect(phone.client.status.get().syncError).toMatchObject({ code: "http-error" });
  for (const { leave } of refused) leave();
  await pass(60_000);
  expect(phone.client.status.get().syncError).toBeUndefined();
});

test.each(["has left the screen", "has a cached response"])(
  "a refused query comes back on a quiet account, where the one before it %s",
  async (which) => {
    const { phone, pass, refusedIds, show } = await startPickyProxy();
    const first = show(1);
    await pass(1000);
    refusedIds.add(1);
    await pass(26_000);
    refusedIds.add(2);
    const second = show(2);
    await pass(2000);
    if (which === "has left the screen") first.leave();
    refusedIds.clear();
    await pass(30_000);
    expect([second.live.get().data, phone.client.status.get().syncError]).toEqual(["x", undefined]);
  },
);

test("a refused query comes back behind a proxy that also refuses a full poll", async () => {
  const { phone, pass, refusedIds, show } = await startPickyProxy(4);
  for (let id = 10; id < 18; id++) show(id);
  await pass(1000);
  refusedIds.add(1);
  const { live } = show(1);
  await pass(6000);
  expect(phone.client.status.get().syncError).toMatchObject({ code: "http-error" });
  refusedIds.clear();
  await pass(30_000);
  expect([live.get().data, phone.client.status.get().syncError]).toEqual(["x", undefined]);
});

test("polls that are refused for every query slow down, and one stray refusal sets none aside", async () => {
  const { phone, pass } = await startRig();
  let polls = 0;
  phone.intercept(({ watched }) => ++polls === 1 && watched?.length > 0 && proxyPage(400));
  const notes = phone.client.query(MyNotes());
  notes.subscribe(() => {});
  await pass(100);
  expect([notes.get().data, phone.client.status.get().syncError]).toEqual([[], undefined]);

  phone.intercept(({ watched }) => ++polls && watched?.length > 0 && proxyPage(400));
  for (let id = 0; id < 20; id++) phone.client.query(Padding({ id, length: 1 })).subscribe(() => {});
  await pass(120_000);
  expect(polls).toBeLessThan(300);
});
