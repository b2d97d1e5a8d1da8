import * as v from "valibot";
import { expect, test } from "vitest";
import { command } from "../../../shared/bus/index.ts";
import { defineHandlers } from "../../../sync-server/bus/index.ts";
import { startRig } from "./rig.ts";

const TakeNumber = command("TakeNumber", { result: v.object({ number: v.number() }) });
const Quiet = command("Quiet");
const Price = command("Price", {
  result: v.pipe(
    v.number(),
    v.transform((cents) => cents / 100),
  ),
});
const Today = command("Today", {
  result: v.pipe(
    v.string(),
    v.transform((text) => new Date(text)),
  ),
});
const Echo = command("Echo", { input: v.unknown(), result: v.string() });

async function start() {
  const backstage = { count: 0, isBroken: false, errors: [] };
  const { consume } = defineHandlers();
  const handlers = [
    consume(TakeNumber, () => {
      if (backstage.isBroken) throw new Error("A bug.");
      return { number: ++backstage.count, secret: "undeclared" };
    }),
    consume(Quiet, () => ({ secret: "undeclared" })),
    consume(Price, () => 1250),
    consume(Today, () => "2030-01-07T00:00:00.000Z"),
    consume(Echo, (input) => input),
  ];
  const hooks = { onError: ({ message }) => backstage.errors.push(message) };
  const rig = await startRig({ messages: [TakeNumber, Quiet, Price, Today, Echo], handlers, hooks });
  return { ...rig, backstage, outcomeOf: async (...commands) => (await rig.phone.send(...commands)).outcome };
}

test("each command of a batch has its result, parsed once, and nothing undeclared leaves the server", async () => {
  const { outcomeOf, database } = await start();
  expect(await outcomeOf(Quiet())).toEqual({ status: "accepted" });
  expect(await outcomeOf(TakeNumber(), Quiet(), Price(), Today())).toEqual({
    status: "accepted",
    results: [{ number: 1 }, null, 12.5, new Date("2030-01-07")],
  });
  expect(JSON.stringify(database.peek("select * from bus_receipts"))).not.toContain("undeclared");
});

test("a resend gets the same result, and the batch is not listed", async () => {
  const { phone, outcomeOf } = await start();
  phone.loseNextResponse();
  expect(await outcomeOf(TakeNumber())).toEqual({ status: "accepted", results: [{ number: 1 }] });
  expect([phone.sends.length, phone.client.changes.get()]).toEqual([1, []]);
  expect(await outcomeOf(TakeNumber())).toEqual({ status: "accepted", results: [{ number: 2 }] });
});

test("a result that an operator's retry gives is listed with its change", async () => {
  const { phone, backstage, world, pass } = await start();
  backstage.isBroken = true;
  const { id } = await phone.send(TakeNumber());
  backstage.isBroken = false;
  await world.host.server.errors.retry(id);
  await pass(30_000);
  expect(phone.client.changes.get()).toMatchObject([{ status: "accepted", results: [{ number: 1 }] }]);
});

test.each([
  [17, "Echo.result: Invalid type"],
  ["x".repeat(20_000), "Echo.result: a batch's results may have 16384 bytes"],
])(
  "a result that is wrong or too large fails its batch, and the developer is told (%#)",
  async (input, message) => {
    const { outcomeOf, backstage } = await start();
    expect(await outcomeOf(Echo(input))).toMatchObject({ status: "failed" });
    expect(backstage.errors[0]).toContain(message);
  },
);

test("an outbox that fills the store drains, though its results do not fit", async () => {
  const { phone, backstage } = await start();
  phone.goOffline();
  for (let count = 0; count < 50; count++) await phone.send(TakeNumber());
  phone.disk.capacity = phone.disk.size() / 2;
  await phone.goOnline();
  expect([phone.client.status.get().waiting, backstage.count]).toEqual([0, 50]);
});
