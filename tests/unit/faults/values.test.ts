// A value arrives as it was given, or is refused by name.
import { randomUUID } from "node:crypto";
import * as v from "valibot";
import { expect, test } from "vitest";
import { collection, command, event, predict, query, Rejection } from "../../../shared/bus/index.ts";
import { onEachDatabase } from "../../support/database.ts";
import { answer, consume, messagesOf, saga, startBus, supply } from "./start-bus.ts";

const Cents = v.pipe(
  v.number(),
  v.transform((cents) => cents / 100),
);
const Tags = v.pipe(
  v.string(),
  v.transform((text) => text.split(",")),
);
const DateFromText = v.pipe(
  v.union([v.string(), v.date()]),
  v.transform((given) => new Date(given)),
);
const NOON = new Date("2030-01-01T12:00:00Z");
const Healthy = query("Healthy", { response: v.string() });
const healthy = answer(Healthy, () => "fine");

onEachDatabase((fresh) => {
  test("a schema that turns cents into units, or text into a list, is applied once", async () => {
    const Item = v.object({ id: v.string(), price: Cents, tags: Tags });
    const Price = query("Price", { response: v.object({ price: Cents }) });
    const OneItem = query("OneItem", { response: Item });
    const Items = collection("Items", { row: Item, key: ({ id }) => id });
    const stored = { id: "tea", price: 1250, tags: "hot,green", costPrice: 700 };
    const { phone } = await startBus(
      await fresh(),
      [answer(Price, () => stored), answer(OneItem, () => stored), supply(Items, () => [stored])],
      { populate: ({ changed }) => changed(Items, ["tea"]) },
    );
    const shown = { id: "tea", price: 12.5, tags: ["hot", "green"] };
    const check = async () => {
      expect(await phone.read(Price())).toEqual({ price: 12.5 });
      expect(await phone.read(OneItem())).toEqual(shown);
      expect([...(await phone.read(Items)).values()]).toEqual([shown]);
    };
    await check();
    phone.goOffline();
    await phone.restart();
    await check();
  });

  test("a schema that makes a date from its text works in an input and in a response", async () => {
    const When = query("When", { input: DateFromText, response: v.object({ at: DateFromText }) });
    const Book = command("Book", {
      input: v.object({ id: v.optional(v.string(), randomUUID), at: DateFromText }),
    });
    const booked = [];
    const { phone } = await startBus(await fresh(), [
      answer(When, (at) => ({ at })),
      consume(Book, ({ at }) => booked.push(at)),
    ]);
    await phone.send(Book({ at: NOON }));
    expect(booked).toEqual([NOON]);
    expect(await phone.read(When(NOON))).toEqual({ at: NOON });
  });

  test("a response or a field that is undefined is shown as that, with no error", async () => {
    const Boxed = query("Boxed", { response: v.object({ value: v.unknown() }) });
    const Maybe = query("Maybe", { response: v.optional(v.string()) });
    const { phone } = await startBus(await fresh(), [
      answer(Maybe, () => undefined),
      answer(Boxed, () => ({ value: undefined })),
    ]);
    expect(await phone.read(Boxed())).toEqual({});
    expect(await phone.read(Maybe())).toBeUndefined();
  });

  test("a random default is the same for the prediction, after a restart, and for the consumer", async () => {
    const Ids = query("Ids", { response: v.array(v.string()) });
    const Line = v.object({ id: v.optional(v.string(), randomUUID), price: v.optional(Cents, 500) });
    const Order = command("Order", {
      input: v.object({ lines: v.array(Line) }),
      affects: ({ lines }) => [predict(Ids(), (ids) => [...ids, ...lines.map(({ id }) => id)])],
    });
    const ordered = [];
    const { phone } = await startBus(await fresh(), [
      answer(Ids, () => ordered.map(({ id }) => id)),
      consume(Order, ({ lines }) => ordered.push(...lines)),
    ]);
    await phone.read(Ids());
    phone.goOffline();
    await phone.send(Order({ lines: [{}, { price: 1250 }] }));
    const [first, second] = await phone.read(Ids());
    await phone.restart();
    expect(await phone.read(Ids())).toEqual([first, second]);
    await phone.goOnline();
    expect(ordered).toEqual([
      { id: first, price: 5 },
      { id: second, price: 12.5 },
    ]);
  });

  test("a default is not written into an input where that would change what it means", async () => {
    const input = v.pipe(
      v.object({ unit: v.optional(v.string()) }),
      v.transform(({ unit }) => ({ unit: unit ?? "kg", wasChosen: unit !== undefined })),
    );
    const Weigh = command("Weigh", { input });
    const got = [];
    const { phone } = await startBus(await fresh(), [consume(Weigh, (weight) => got.push(weight))]);
    await phone.send(Weigh({}));
    expect(got).toEqual([{ unit: "kg", wasChosen: false }]);
  });

  test("an event's random default is the same on every device", async () => {
    const Rang = event("Rang", { input: v.object({ id: v.optional(v.string(), randomUUID) }) });
    const { bus, phone } = await startBus(await fresh(), [healthy], { events: [Rang] });
    const heard = [];
    for (const { client } of [phone, await bus.addDevice({ id: "ann" })]) {
      client.subscribe(Rang, ({ id }) => heard.push(id));
    }
    await bus.server.transact(({ sendTo }) => sendTo("ann", Rang({})));
    await bus.settle();
    expect(heard).toEqual([expect.any(String), heard[0]]);
  });

  test("a date in a response is an error for the developer, which names the field and the cure", async () => {
    const Due = query("Due", { response: v.object({ made: DateFromText, loans: v.array(v.date()) }) });
    const { phone, errors } = await startBus(await fresh(), [
      answer(Due, () => ({ made: NOON, loans: [NOON] })),
    ]);
    await expect(phone.read(Due())).rejects.toThrow("unanswered");
    expect(messagesOf(errors)).toMatch(/^Due\.loans\.0 is an instance of Date, .* Use text/);
  });

  test("a query whose input is a Proxy loads, and so does the one beside it", async () => {
    const Search = query("Search", { input: v.object({ words: v.array(v.string()) }), response: v.string() });
    const { phone } = await startBus(await fresh(), [answer(Search, ({ words }) => words.join()), healthy]);
    const search = Search(new Proxy({ words: new Proxy(["a", "b"], {}) }, {}));
    expect(() => structuredClone(search.input)).not.toThrow();
    expect(await phone.read(search)).toBe("a,b");
    expect(await phone.read(Healthy())).toBe("fine");
  });

  test("a message keeps what it was made with, whatever then happens to the app's object", async () => {
    const Save = command("Save", { input: v.object({ words: v.array(v.string()) }) });
    const saved = [];
    const { phone } = await startBus(await fresh(), [consume(Save, (input) => saved.push(input))]);
    const form = { words: ["first"] };
    const message = Save(form);
    form.words.push("second");
    await phone.send(message);
    expect(saved).toEqual([{ words: ["first"] }]);
  });

  test("NaN is refused by name, and does not arrive as null", async () => {
    const input = v.object({ age: v.nullable(v.number()) });
    const SetAge = command("SetAge", { input });
    const ByAge = query("ByAge", { input, response: v.string() });
    const { phone } = await startBus(await fresh(), [consume(SetAge, () => {}), answer(ByAge, () => "all")]);
    await expect(phone.send(SetAge({ age: Number.NaN }))).rejects.toThrow("SetAge.age is NaN");
    await expect(phone.read(ByAge({ age: Number.NaN }))).rejects.toThrow("ByAge.age is NaN");
    expect(await phone.read(ByAge({ age: null }))).toBe("all");
  });

  test("a saga's state that JSON would change fails its batch, by name", async () => {
    const Open = command("Open");
    const steps = saga("case", (on) => [
      on.start(
        Open,
        () => "one",
        () => ({ seen: new Set() }),
      ),
    ]);
    const { phone, errors } = await startBus(await fresh(), [steps], { settings: { tries: 1 } });
    expect(await (await phone.send(Open())).outcome).toMatchObject({ status: "failed" });
    expect(messagesOf(errors)).toContain("case.state.seen is an instance of Set");
  });

  test("a rejection whose code is a number, or very long, reaches the device and stops nothing", async () => {
    const Refused = command("Refused");
    const Hidden = query("Hidden", { response: v.string() });
    const long = "x".repeat(3000);
    const { phone } = await startBus(await fresh(), [
      consume(Refused, () => Promise.reject(new Rejection("No.", 409))),
      answer(Hidden, () => Promise.reject(new Rejection("No.", long))),
      healthy,
    ]);
    expect(await (await phone.send(Refused())).outcome).toEqual({
      status: "rejected",
      code: "409",
      reason: "No.",
    });
    await expect(phone.read(Hidden())).rejects.toThrow(long);
    expect(await phone.read(Healthy())).toBe("fine");
  });

  test("a user with a BigInt and a date can poll, and is the same when an operator retries", async () => {
    const user = { id: "ann", org: 7n, joined: NOON };
    const Flaky = command("Flaky");
    const seen = [];
    const flaky = consume(Flaky, (_, context) => {
      if (seen.push(context.user) === 1) throw Object.create(null);
    });
    const { bus, phone, errors } = await startBus(await fresh(), [flaky, healthy], {
      user,
      settings: { tries: 1 },
    });
    await phone.read(Healthy());
    const { id, outcome } = await phone.send(Flaky());
    expect(await outcome).toMatchObject({ status: "failed" });
    expect(await bus.server.errors.retry(id)).toEqual({ status: "accepted" });
    await bus.advance(60_000);
    expect(seen).toEqual([user, user]);
    expect(errors).toHaveLength(1);
  });
});
