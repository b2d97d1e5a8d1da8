// One bad answer or row stops nothing else.
import * as v from "valibot";
import { expect, test } from "vitest";
import { collection, command, event, query } from "../../../shared/bus/index.ts";
import { onEachDatabase } from "../../support/database.ts";
import { answer, consume, messagesOf, startBus, supply } from "./start-bus.ts";

const Healthy = query("Healthy", { response: v.string() });
const healthy = answer(Healthy, () => "fine");
const Jobs = collection("Jobs", {
  row: v.object({ id: v.string(), title: v.string() }),
  key: ({ id }) => id,
});
const IDS = Array.from({ length: 100 }, (_, index) => `job ${index}`);

/** `titles` is the table. Loading a title that is an error throws it. */
async function startJobs(database, titles) {
  const load = (id) => {
    if (titles.get(id) instanceof Error) throw titles.get(id);
    return { id, title: titles.get(id) };
  };
  const started = await startBus(database, [supply(Jobs, (ids) => ids.map(load))], {
    populate: ({ changed }) => changed(Jobs, IDS),
  });
  const edit = async (edits) => {
    for (const [id, title] of Object.entries(edits)) titles.set(id, title);
    await started.bus.server.transact(({ changed }) => changed(Jobs, Object.keys(edits)));
  };
  return { ...started, edit };
}

const goodTitles = () => new Map(IDS.map((id) => [id, "Paint"]));

onEachDatabase((fresh) => {
  test("an answer that holds a BigInt is an error on that query alone, and the command beside it settles", async () => {
    const Count = query("Count", { response: v.object({ total: v.unknown() }) });
    const Touch = command("Touch", { affects: () => [Count(), Healthy()] });
    const { phone, errors } = await startBus(await fresh(), [
      answer(Count, () => ({ total: 1n })),
      consume(Touch, () => {}),
      healthy,
    ]);
    expect(await (await phone.send(Touch())).outcome).toEqual({ status: "accepted" });
    await expect(phone.read(Count())).rejects.toThrow("unanswered");
    expect(await phone.read(Healthy())).toBe("fine");
    expect(phone.client.status.get()).toMatchObject({ connection: "online", waiting: 0 });
    expect(messagesOf(errors)).toContain("Count.total is a bigint");
  });

  test.for([
    ["does not fit its schema", null, "Jobs.title"],
    ["makes its handler throw", new Error("A corrupt column."), "A corrupt column."],
  ])("one row of 100 that %s is left out and reported, and sent once it is mended", async ([, bad, why]) => {
    const titles = goodTitles();
    const { bus, phone, errors, edit } = await startJobs(await fresh(), titles);
    await phone.read(Jobs);
    await edit({ "job 7": bad });
    expect((await phone.read(Jobs)).size).toBe(99);
    await edit({ "job 8": "Sand" });
    const newPhone = await bus.addDevice({ id: "ben" });
    for (const device of [phone, newPhone]) {
      const rows = await device.read(Jobs);
      expect([rows.size, rows.has("job 7"), rows.get("job 8").title]).toEqual([99, false, "Sand"]);
    }
    expect(messagesOf(errors)).toContain(`Left out of Jobs until mended: "job 7". ${why}`);

    // As by a new release, or by hand in the database: nothing calls `changed`.
    titles.set("job 7", "Mended");
    await bus.restartServer();
    await bus.advance(61_000);
    for (const device of [phone, newPhone])
      expect((await device.read(Jobs)).get("job 7").title).toBe("Mended");
  });

  test.for([
    ["throws for", new Error("No such column.")],
    ["lacks a field in", undefined],
  ])("a handler that %s every row leaves the device's rows as they are", async ([, bad]) => {
    const { phone, edit } = await startJobs(await fresh(), goodTitles());
    await phone.read(Jobs);
    await edit(Object.fromEntries(IDS.map((id) => [id, bad])));
    await expect(phone.read(Jobs)).rejects.toThrow("unanswered");
    expect(phone.client.collection(Jobs).get().rows.size).toBe(100);
  });

  test("a query that depends on 160 topics stays live", async () => {
    const Wide = query("Wide", { response: v.number() });
    const topics = Array.from({ length: 160 }, (_, index) => `topic ${index}`);
    let version = 0;
    const { bus, phone } = await startBus(
      await fresh(),
      [answer(Wide, () => version, { dependsOn: topics })],
      {
        populate: ({ refresh }) => topics.map((topic) => refresh({ topic })),
      },
    );
    expect(await phone.read(Wide())).toBe(0);
    version++;
    await bus.server.transact(({ refresh }) => refresh({ topic: "topic 159" }));
    expect(await phone.read(Wide())).toBe(1);
  });

  test("a session that cannot be opened is an error on the queries, and the device stays online", async () => {
    const session = {
      open() {
        throw new Error("No session.");
      },
    };
    const { phone, errors } = await startBus(await fresh(), [healthy], { session });
    await expect(phone.read(Healthy())).rejects.toThrow("unanswered");
    expect(phone.client.status.get().connection).toBe("online");
    expect(messagesOf(errors)).toContain("No session.");
  });

  test.for([
    ["throws", () => Promise.reject(new Error("No roles.")), "No roles."],
    ["hangs", () => new Promise(() => {}), "took longer"],
  ])("an authorize that %s for one topic holds up that topic alone", async ([, fault, reported]) => {
    const Rang = event("Rang");
    const { bus, phone, errors } = await startBus(await fresh(), [healthy], {
      events: [Rang],
      authorize: (_, { name }) => (name === "bad" ? fault() : true),
      settings: { handlerTimeoutMs: 2000 },
    });
    const heard = [];
    for (const topic of ["bad", "good"]) phone.client.subscribe(Rang, () => heard.push(topic), { topic });
    await bus.advance(10_000);
    await bus.server.transact(({ publish }) => ["bad", "good"].map((topic) => publish(topic, Rang())));
    await bus.advance(10_000);
    expect(heard).toEqual(["good"]);
    expect(messagesOf(errors)).toContain(reported);
  });
});
