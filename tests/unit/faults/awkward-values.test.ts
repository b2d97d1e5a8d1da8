// Each path takes the same seeded values. One arrives unchanged or is refused by name, and the next healthy
// message on that path still works.
import { inspect, isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import * as v from "valibot";
import { expect, test } from "vitest";
import { collection, command, deferred, event, query, Rejection } from "../../../shared/bus/index.ts";
import { onEachDatabase } from "../../support/database.ts";
import { awkwardText, awkwardValue } from "./awkward-values.ts";
import { answer, consume, consumeDeferred, saga, startBus, supply } from "./start-bus.ts";

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 60);

const Box = v.object({ value: v.unknown() });
const Give = command("Give", { input: Box });
const Run = command("Run");
const Ask = query("Ask", { input: Box, response: v.null() });
const Get = query("Get", { input: v.number(), response: Box });
const Rows = collection("Rows", {
  row: v.object({ id: v.string(), value: v.unknown() }),
  key: ({ id }) => id,
});
const Told = event("Told", { input: Box });
const Later = deferred("Later", { input: Box });
const Begin = event("Begin");
const End = event("End");

/** An app whose handlers do what the present path asks of them. `got` is what has arrived at its far end. */
async function startApp(database) {
  const app = { got: [], rows: new Map(), turn: 0, work: () => {} };
  const arrive = ({ value }) => {
    app.got.push(value);
    return null;
  };
  const theOne = () => "the one";
  const handlers = [
    consume(Give, arrive),
    consume(Run, (_, context) => app.work(context)),
    answer(Ask, arrive),
    answer(Get, () => app.work()),
    supply(Rows, (ids) => ids.map((id) => ({ id, value: app.rows.get(id) }))),
    consumeDeferred(Later, arrive),
    saga("Keeper", (on) => [
      on.start(Begin, theOne, () => app.state),
      on.next(End, theOne, (_, state) => arrive(state)),
    ]),
  ];
  const settings = { tries: 1, checkIntervalMs: 3_600_000 };
  Object.assign(app, await startBus(database, handlers, { events: [Told], settings }));
  app.phone.client.subscribe(Told, arrive);

  /** Runs `work` in a consumer, and gives its batch's id and outcome. */
  app.run = async (work) => {
    app.work = work;
    const { id, outcome } = await app.phone.send(Run());
    return { id, ...(await outcome) };
  };
  /** Has a query on screen until it is answered, and gives its state. */
  app.show = async (asked) => {
    const live = app.phone.client.query(asked);
    const unsubscribe = live.subscribe(() => {});
    await app.bus.settle();
    unsubscribe();
    return live.get();
  };
  return app;
}

async function takeRow(app, key) {
  const rows = await app.phone.read(Rows);
  if (rows.has(key)) app.got.push(rows.get(key));
}

// Each path sends one value. It is refused where the path throws, or `onError` is told. `named` must then match.
const PATHS = {
  "a command's input": {
    named: /Give\.value|A batch may have/,
    send: (app, value) => app.phone.send(Give({ value })),
  },
  "a query's input": {
    named: /Ask\.value|too large/,
    async send(app, value) {
      const { error } = await app.show(Ask({ value }));
      if (error) throw new Error(error.reason);
    },
  },
  "a response": {
    named: /Get\.value/,
    async send(app, value) {
      app.work = () => ({ value });
      const { data } = await app.show(Get(++app.turn));
      if (data) app.got.push(data.value);
    },
  },
  "a row": {
    named: /"row".*Rows\.value/,
    async send(app, value) {
      app.rows.set("row", value);
      await app.run(({ changed }) => changed(Rows, ["row", "a good row"]));
      await takeRow(app, "row");
      app.got = app.got.map((row) => row.value);
    },
  },
  "an event": {
    named: /Told\.value/,
    send: (app, value) => app.run(({ reply }) => reply(Told({ value }))),
  },
  "a deferred message": {
    named: /Later\.value/,
    send: (app, value) => app.run(({ defer }) => defer(Later({ value }))),
  },
  "a saga's state": {
    named: /Keeper\.state\.value/,
    async send(app, value) {
      app.state = { value };
      await app.run(({ raise }) => raise(Begin()));
      await app.run(({ raise }) => raise(End()));
    },
  },
  "a field of the user, through the error queue": {
    named: /user\.value .* loadUser/,
    async send(app, value) {
      await app.phone.signIn({ id: "ann", value });
      const { id } = await app.run(() => Promise.reject(new Error("Not yet.")));
      app.errors.length = 0;
      app.work = ({ user }) => app.got.push(user.value);
      await app.bus.server.errors.retry(id);
    },
  },
  "a row's key": {
    values: awkwardText,
    named: /key of Rows|index row/,
    async send(app, key) {
      const { status } = await app.run(({ changed }) => changed(Rows, [key]));
      if (status === "accepted") await takeRow(app, key);
      app.got = app.got.map((row) => row.id);
    },
  },
  "a topic's name": {
    values: awkwardText,
    named: /A topic's name/,
    async send(app, topic) {
      const unsubscribe = app.phone.client.subscribe(Told, ({ value }) => app.got.push(value), { topic });
      await app.bus.settle();
      await app.run(({ publish }) => publish(topic, Told({ value: topic })));
      unsubscribe();
    },
  },
  "a user's id": {
    values: awkwardText,
    named: /A user's id/,
    async send(app, id) {
      await app.phone.signIn({ id });
      await app.run(({ user, sendTo }) => sendTo(user.id, Told({ value: user.id })));
    },
  },
  "a rejection's reason and code": {
    values: awkwardText,
    async send(app, text) {
      const refuse = () => Promise.reject(new Rejection(text, text));
      const { reason, code } = await app.run(refuse);
      const { error } = await app.show(Get(++app.turn));
      app.got.push(reason, code, error.reason, error.code);
    },
  },
  "something that is thrown": {
    async send(app, thrown) {
      const { id, status } = await app.run(() => Promise.reject(thrown));
      expect(status).toBe("failed");
      expect(await app.bus.server.errors.get(id)).toMatchObject({ error: expect.any(String) });
      app.got = app.errors.splice(0);
    },
  },
};

/** Gives why the value was refused, or `undefined` if it arrived unchanged. */
async function carry(app, path, value) {
  app.got = [];
  app.errors.length = 0;
  await path.send(app, value).catch((error) => app.errors.push(error));
  if (app.got.length === 0 && app.errors.length > 0) return app.errors[0].message;
  expect(app.got).not.toHaveLength(0);
  for (const arrived of app.got) expect(isDeepStrictEqual(arrived, value), inspect(arrived)).toBe(true);
  return undefined;
}

onEachDatabase((fresh) => {
  test.for(Object.entries(PATHS))("%s arrives unchanged or is refused by name", async ([, path]) => {
    const app = await startApp(await fresh());
    const seen = new Set();
    const property = fc.asyncProperty(path.values ?? awkwardValue, async (value) => {
      const refusal = await carry(app, path, value);
      seen.add(refusal === undefined ? "arrived" : "refused");
      if (refusal !== undefined) expect(refusal).toMatch(path.named ?? /never refused/);
      expect(await carry(app, path, `healthy ${++app.turn}`)).toBeUndefined();
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true });
    expect([...seen].sort()).toEqual(path.named ? ["arrived", "refused"] : ["arrived"]);
  });
});
