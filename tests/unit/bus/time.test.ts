import * as v from "valibot";
import { expect, test } from "vitest";
import { query } from "../../../shared/bus/index.ts";
import { defineHandlers } from "../../../sync-server/bus/index.ts";
import { AddNote, DAY, notesApp } from "./notes-app.ts";
import { startRig } from "./rig.ts";

const HOUR = 3_600_000;
const YEAR = 365 * DAY;

/** Shows a query whose answer is the time at which it ran. */
async function showTime(maxAge) {
  const Time = query("Time", { response: v.number(), maxAge });
  const runs = [];
  const handler = defineHandlers().answer(Time, (_, { now }) => runs.push(now) && now);
  const rig = await startRig({
    messages: [...notesApp.messages, Time],
    handlers: [...notesApp.handlers, handler],
  });
  const live = rig.phone.client.query(Time());
  live.subscribe(() => {});
  await rig.pass(0);
  return { ...rig, live, runs };
}

test.each([3000, 47_000, 53_000, 120_000])(
  "with a maxAge of %i ms, an answer on screen runs again at half that age",
  async (maxAge) => {
    const { live, runs, pass, now } = await showTime(maxAge);
    for (let step = 0; step < 50; step++) {
      await pass(maxAge / 10);
      expect(now() - live.get().data).toBeLessThan(maxAge * 0.6);
    }
    expect(runs).toHaveLength(11);
  },
);

test("a maxAge that is longer than any timer is kept too", async () => {
  const { phone, live, runs, world } = await showTime(60 * DAY);
  await world.advance(29 * DAY);
  expect(runs).toHaveLength(1);
  await world.advance(2 * DAY);
  expect(runs).toHaveLength(2);
  phone.goOffline();
  await world.advance(61 * DAY);
  expect(live.get().data).toBeUndefined();
});

test.each([0, 1, 100])("a maxAge of %i ms is kept, and its query is asked once a second", async (maxAge) => {
  const { live, runs, pass } = await showTime(maxAge);
  await pass(10_500);
  expect([runs.length, live.get().data]).toEqual([11, undefined]);
});

test("a response that a jump of the clock has aged is asked for again", async () => {
  const { phone, live, pass, now } = await showTime(HOUR);
  phone.device.clockSkewMs = DAY;
  await pass(6000);
  expect(now() - live.get().data).toBeLessThan(2000);
});

/**
 * After a last contact, makes a note offline on each of the next days, and syncs a day later. Each skew is
 * how far the device's clock is ahead at that step. Gives each note's `sentAt`, in days since that contact.
 */
async function daysOfNotes({ atContact = 0, atNotes, atSync }) {
  const { phone, world, database, now } = await startRig();
  phone.device.clockSkewMs = atContact;
  await phone.restart();
  const contact = now();
  phone.goOffline();
  for (const skew of [...atNotes, undefined]) {
    await world.advance(DAY);
    phone.device.clockSkewMs = skew ?? atSync;
    await phone.restart();
    if (skew !== undefined) await phone.send(AddNote("note"));
  }
  await phone.goOnline();
  const notes = await database.db.selectFrom("notes").select("at").orderBy("position").execute();
  return notes.map(({ at }) => (at - contact) / DAY);
}

test.each([
  ["falls back a year and is right again", { atNotes: [-YEAR], atSync: 0 }, [0]],
  ["falls back between two changes and is right again", { atNotes: [0, -YEAR, 0], atSync: 0 }, [1, 1, 3]],
  ["falls back and stays wrong", { atNotes: [0, -YEAR, -YEAR], atSync: -YEAR }, [2, 2, 3]],
  ["jumps forward and is right again", { atNotes: [0, YEAR, 0], atSync: 0 }, [1, 3, 3]],
  ["jumps forward after a change and stays wrong", { atNotes: [0], atSync: YEAR }, [0]],
  ["was a year slow all along and is put right", { atContact: -YEAR, atNotes: [-YEAR], atSync: 0 }, [0]],
  ["is always two days slow", { atContact: -2 * DAY, atNotes: [-2 * DAY], atSync: -2 * DAY }, [1]],
])("where a clock %s, changes are dated in order, and after the last contact", async (_, skews, days) => {
  expect(await daysOfNotes(skews)).toEqual(days);
});
