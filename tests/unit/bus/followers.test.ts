import * as v from "valibot";
import { expect, test } from "vitest";
import { command, Rejection } from "../../../shared/bus/index.ts";
import { defineHandlers } from "../../../sync-server/bus/index.ts";
import { startRig } from "./rig.ts";

const CreateJob = command("CreateJob", { input: v.string(), creates: (id) => [`job/${id}`] });
const Comment = command("Comment", {
  input: v.object({ id: v.string(), on: v.array(v.string()) }),
  creates: ({ id }) => [`job/${id}`],
  needs: ({ on }) => on.map((job) => `job/${job}`),
});
const Careless = command("Careless", { needs: () => "job/a" });
const comment = (id, ...on) => Comment({ id, on });

/** A job's id in `refuse` is rejected, and one in `broken` throws. */
async function start(sizes) {
  const backstage = { refuse: new Set(["a"]), broken: new Set(), ran: [] };
  const { consume } = defineHandlers();
  const handlers = [
    consume(CreateJob, (id) => {
      if (backstage.refuse.has(id)) throw new Rejection("No such site.");
      if (backstage.broken.has(id)) throw new Error("A bug.");
      backstage.ran.push(id);
    }),
    consume(Comment, ({ id }) => backstage.ran.push(id)),
    consume(Careless, () => {}),
  ];
  const rig = await startRig({ messages: [CreateJob, Comment, Careless], handlers, sizes });
  const { phone } = rig;
  const idOf = ({ commands: [{ input }] }) => input.id ?? input;
  return {
    ...rig,
    backstage,
    listed: () =>
      phone.client.changes.get().map((change) => [change, ...(change.followers ?? [])].map(idOf).join()),
    async queue(...commands) {
      phone.goOffline();
      const sent = [];
      for (const one of commands) sent.push(await phone.send(one));
      return sent;
    },
  };
}

test.each([1000, 1])(
  "a refused create with three followers is one problem, and one retry sends all four in order (%i to a request)",
  async (batchesPerRequest) => {
    const { phone, queue, listed, backstage, settle, world } = await start({ batchesPerRequest });
    const [create, first] = await queue(
      CreateJob("a"),
      comment("1", "a"),
      CreateJob("b"),
      comment("2", "a", "b"),
      comment("3", "2"),
    );
    await phone.goOnline();
    expect(await first.outcome).toMatchObject({
      status: "rejected",
      code: "bus/dependency",
      cause: create.id,
    });
    expect([backstage.ran, await world.host.server.errors.list()]).toEqual([["b"], []]);
    await phone.signIn(null);
    await phone.signIn({ id: "ann" });
    expect([listed(), phone.client.status.get().problems]).toEqual([["a,1,2,3"], 1]);

    await phone.client.retry(create.id);
    await settle();
    expect([backstage.ran, listed()]).toEqual([["b"], ["a,1,2,3"]]);
    backstage.refuse.clear();
    await phone.client.retry(phone.client.changes.get()[0].id);
    await settle();
    expect([backstage.ran, listed()]).toEqual([["b", "a", "1", "2", "3"], []]);
    expect(phone.device.state.account.uncreated).toBeUndefined();
  },
);

test("a change follows a refusal that is still listed, and not one that its user has dismissed", async () => {
  const { phone, listed, backstage, queue } = await start();
  const { id } = await phone.send(CreateJob("a"));
  await phone.send(comment("1", "a"));
  expect(listed()).toEqual(["a,1"]);
  await queue(comment("2", "a"));
  await phone.client.dismiss(id);
  await queue(comment("3", "a"));
  await phone.goOnline();
  expect([listed(), backstage.ran]).toEqual([["2"], ["3"]]);
});

test("the followers of a cancelled create do not run, and are one problem", async () => {
  const { phone, queue, listed, backstage } = await start({ batchesPerRequest: 1 });
  const [create] = await queue(CreateJob("b"), comment("1", "b"), comment("2", "b"));
  await phone.client.cancel(create.id);
  await phone.goOnline();
  expect([listed(), backstage.ran]).toEqual([["1,2"], []]);
});

test("only a failed create is in the error queue, and its followers stay listed when an operator retries it", async () => {
  const { phone, queue, listed, backstage, world, settle, pass } = await start();
  backstage.broken.add("b");
  const [create, first] = await queue(CreateJob("b"), comment("1", "b"), comment("2", "b"));
  await phone.goOnline();
  const { errors } = world.host.server;
  expect([listed(), (await errors.list()).map(({ id }) => id)]).toEqual([["b,1,2"], [create.id]]);

  backstage.broken.clear();
  await errors.retry(create.id);
  await pass(30_000);
  expect([listed(), phone.client.status.get().problems]).toEqual([["b", "1,2"], 1]);
  await phone.client.retry(first.id);
  await settle();
  expect(backstage.ran).toEqual(["b", "1", "2"]);
});

test("once a corrected create is accepted, the followers of the refused one can be retried without it", async () => {
  const { phone, queue, listed, backstage, settle } = await start();
  const [, first] = await queue(CreateJob("a"), comment("1", "a"), comment("2", "a"));
  await phone.goOnline();
  backstage.refuse.clear();
  await phone.send(CreateJob("a"));
  expect(listed()).toEqual(["a", "1,2"]);
  await phone.client.retry(first.id);
  await settle();
  expect(backstage.ran).toEqual(["a", "1", "2"]);
});

test("followers stay under their cause until a corrected create is accepted, however many are refused", async () => {
  const { phone, queue, listed, backstage } = await start();
  await queue(CreateJob("a"), comment("1", "a"));
  await phone.goOnline();
  await phone.send(CreateJob("a"));
  await phone.send(comment("2", "a"));
  expect(listed()).toEqual(["a,1", "a,2"]);
  backstage.refuse.clear();
  await phone.send(CreateJob("a"));
  expect(listed()).toEqual(["a", "1", "a", "2"]);
});

test.each(["never", "before", "after"])(
  "a dismissed cause that a discard lists again has its followers until it is made good (%s the discard)",
  async (when) => {
    const { phone, queue, listed, backstage, world, pass } = await start();
    backstage.broken.add("b");
    const { id } = await phone.send(CreateJob("b"));
    await queue(comment("1", "b"));
    await phone.client.dismiss(id);
    await phone.goOnline();
    backstage.broken.clear();
    await phone.send(CreateJob(when === "before" ? "b" : "c"));
    await world.host.server.errors.discard(id);
    await pass(30_000);
    await phone.send(CreateJob("d"));
    if (when === "after") await phone.send(CreateJob("b"));
    expect(listed()).toEqual(when === "never" ? ["b,1"] : ["b", "1"]);
  },
);

test("a device forgets a failure that a clone has retried, once it creates the thing itself", async () => {
  const { phone, addDevice, backstage, pass } = await start();
  backstage.broken.add("b");
  const { id } = await phone.send(CreateJob("b"));
  const clone = await addDevice({ disk: phone.disk.clone() });
  backstage.broken.clear();
  await clone.client.retry(id);
  await pass(30_000);
  await phone.send(CreateJob("b"));
  expect(phone.device.state.account.uncreated).toBeUndefined();
});

test.each([
  ["accepted", ["b", "1"], []],
  ["refused", [], ["1"]],
])("a follower goes by a clone's retry of its cause, which was %s", async (ending, ran, left) => {
  const { phone, addDevice, listed, backstage, pass, settle } = await start();
  backstage.broken.add("b");
  const { id } = await phone.send(CreateJob("b"));
  const clone = await addDevice({ disk: phone.disk.clone() });
  backstage.broken.clear();
  if (ending === "refused") backstage.refuse.add("b");
  await clone.client.retry(id);
  await pass(30_000);
  expect(listed()).toEqual([]);
  const follower = await phone.send(comment("1", "b"));
  expect([backstage.ran, listed()]).toEqual([ran, left]);

  await phone.client.retry(follower.id);
  await settle();
  expect([backstage.ran.at(-1), listed()]).toEqual(["1", []]);
});

test("a follower names as its cause a batch of its own device, and not of the clone that retried that", async () => {
  const { phone, addDevice, queue, settle } = await start();
  const [create, first] = await queue(CreateJob("a"), comment("1", "a"));
  await phone.goOnline();
  const clone = await addDevice({ disk: phone.disk.clone() });
  await clone.client.retry(create.id);
  await settle();
  expect(await (await phone.send(comment("2", "1"))).outcome).toMatchObject({ cause: first.id });
});

test("a later create that is accepted frees its name, and another client's refusal never binds it", async () => {
  const { phone, addDevice, backstage } = await start();
  await phone.send(CreateJob("a"));
  await (await addDevice()).send(comment("1", "a"));
  backstage.refuse.clear();
  await phone.send(CreateJob("a"));
  await phone.send(comment("2", "a"));
  await phone.send(CreateJob("c"), comment("3", "c"));
  expect(backstage.ran).toEqual(["1", "a", "2", "c", "3"]);
});

test("a create that a restored server now refuses takes its followers with it", async () => {
  const { phone, backstage, database, world, pass, listed } = await start();
  const backup = await database.backUp();
  await phone.send(CreateJob("b"));
  await phone.send(comment("1", "b"));
  backstage.refuse.add("b");
  await database.restore(backup);
  await world.host.start();
  await pass(30_000);
  expect([listed(), backstage.ran]).toEqual([["b,1"], ["b", "1"]]);
});

test("a list of names that is not one is refused, and the error names the command", async () => {
  const { phone } = await start();
  await expect(phone.send(Careless())).rejects.toThrow("Careless.needs must return a list of texts.");
});
