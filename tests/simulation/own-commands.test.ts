import * as v from "valibot";
import { expect, test } from "vitest";
import { command, predict, query } from "../../shared/bus/index.ts";
import { defineHandlers } from "../../sync-server/bus/index.ts";
import { simulate } from "../../test-kit/index.ts";

const Tally = query("Tally", { response: v.number() });

/** A shared counter, with room for each of the mistakes that an app can make. */
function counter({ predicts = (by) => by, dependsOn = ["tally"], breaksAt = 0 } = {}) {
  const Raise = command("Raise", {
    input: v.number(),
    affects: (by) => [predict(Tally(), (tally) => tally + predicts(by))],
  });
  const { consume, answer } = defineHandlers();
  const read = async (db) => (await db.selectFrom("tally").select("value").executeTakeFirst()).value;
  return {
    messages: [Tally, Raise],
    handlers: [
      consume(Raise, async (by, { db, refresh }) => {
        if (by === breaksAt) throw new Error("Cannot count that.");
        const value = (await read(db)) + by;
        await db.updateTable("tally").set({ value }).execute();
        refresh({ topic: "tally" });
      }),
      answer(Tally, (_, { db }) => read(db), { dependsOn }),
    ],
    migrate: (db) => db.schema.createTable("tally").addColumn("value", "integer").execute(),
    populate: ({ db }) => db.insertInto("tally").values({ value: 0 }).execute(),
    users: [{ id: "ann" }, { id: "ben" }],
    screens: () => [Tally()],
    act: ({ below }) => Raise(1 + below(5)),
    seeds: 5,
  };
}

test("a sound app passes, and the report says how much was tried", async () => {
  const report = await simulate(counter());
  expect(report).toMatchObject({ seeds: 5, predictions: 40 });
  expect(report.accepted).toBeGreaterThan(40);
});

test("a prediction that disagrees with its consumer is reported with a seed that replays it", async () => {
  const app = counter({ predicts: (by) => Math.min(by, 4) });
  const { message } = await simulate(app).catch((error) => error);
  expect(message).toMatch(/^Seed \d+: A prediction of Tally\(\) disagrees with its consumer/);
  const seed = Number(/\d+/.exec(message)[0]);
  await expect(simulate({ ...app, seeds: [seed] })).rejects.toMatchObject({ message });
});

test("an app can allow a prediction that is not meant to be exact", async () => {
  const agrees = ({ predicted, confirmed }) => predicted <= confirmed;
  const report = await simulate({ ...counter({ predicts: () => 1 }), agrees, seeds: 1 });
  expect(report.predictions).toBe(8);
});

test("a query that misses a dependency is reported as not converging, never as a wrong prediction", async () => {
  const messages = [];
  for (let seed = 1; seed <= 10; seed++)
    await simulate({ ...counter({ dependsOn: [] }), seeds: [seed] }).catch(({ message }) =>
      messages.push(message),
    );
  expect(messages.length).toBeGreaterThan(5);
  for (const message of messages) expect(message).toMatch(/Tally\(\) did not converge.*dependsOn/);
});

test("a consumer that throws is reported", async () => {
  await expect(simulate(counter({ breaksAt: 3 }))).rejects.toThrow(/A handler threw.*Cannot count that/);
});

test("a simulation with no seeds or no users is refused, not passed", async () => {
  await expect(simulate({ ...counter(), seeds: 0 })).rejects.toThrow("seeds must be");
  await expect(simulate({ ...counter(), users: [] })).rejects.toThrow("at least one user");
});
