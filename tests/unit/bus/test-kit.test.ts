import { expect, onTestFinished, test } from "vitest";
import { createTestBus } from "../../../test-kit/index.ts";
import { onEachDatabase } from "../../support/database.ts";
import { AddNote, Announced, DAY, MyNotes, NameSite, notesApp, Remind, Sites } from "./notes-app.ts";

onEachDatabase((fresh, kind) => {
  async function start() {
    const db = kind === "PostgreSQL" ? await (await fresh()).open() : undefined;
    const arrivals = [];
    const hooks = { onArrival: ({ id }) => arrivals.push(id), onError() {} };
    const bus = await createTestBus({ ...notesApp, db, hooks });
    onTestFinished(() => bus.close());
    return { bus, arrivals, phone: await bus.addDevice({ id: "ann" }) };
  }

  test("a change made offline shows at once, survives a restart, and reaches another device", async () => {
    const { bus, phone } = await start();
    const laptop = await bus.addDevice({ id: "ann" });
    await phone.read(MyNotes());
    await phone.read(Sites);
    phone.goOffline();
    await phone.send(AddNote("milk"), NameSite({ id: "mill", name: "The mill" }));
    await phone.restart();
    expect(await phone.read(MyNotes())).toEqual(["milk"]);
    expect([...(await phone.read(Sites)).keys()]).toEqual(["mill"]);
    expect(phone.client.status.get()).toMatchObject({ waiting: 1, connection: "offline" });
    expect(await laptop.read(MyNotes())).toEqual([]);

    await bus.restartServer();
    await phone.goOnline();
    expect(await laptop.read(MyNotes())).toEqual(["milk"]);
    expect([...(await laptop.read(Sites)).keys()]).toEqual(["mill"]);
  });

  test("a batch whose response is lost is resent, applied once, and gets its first outcome", async () => {
    const { phone, arrivals } = await start();
    phone.loseNextResponse();
    const { id, outcome } = await phone.send(AddNote("once"));
    expect(await outcome).toEqual({ status: "accepted" });
    expect(arrivals).toEqual([id, id]);
    expect(await phone.read(MyNotes())).toEqual(["once"]);
  });

  test("settling waits out the five tries of a consumer that throws", async () => {
    const { bus, phone } = await start();
    const { outcome } = await phone.send(AddNote("broken"));
    expect(await outcome).toMatchObject({ status: "failed" });
    expect(await bus.server.errors.list()).toMatchObject([{ tries: 5 }]);
  });

  test("advancing by weeks runs each deferred message at its own time", async () => {
    const { bus, phone } = await start();
    const began = bus.now();
    await bus.server.transact(({ defer }) => defer(Remind({ user: "ann", times: 9 }), { after: 7 * DAY }));
    await bus.advance(22 * DAY);
    expect(bus.now() - began).toBe(22 * DAY);
    expect(await phone.read(MyNotes())).toHaveLength(3);
    const notes = await bus.db.selectFrom("notes").select("at").orderBy("at").execute();
    expect(notes.map(({ at }) => Math.floor((at - began) / 60_000))).toEqual([10_080, 20_160, 30_240]);
  });

  test("a change of role opens a topic, and another user sees nothing of the last one's", async () => {
    const { bus, phone } = await start();
    const heard = [];
    const onGap = ({ code }) => heard.push(code);
    phone.client.subscribe(Announced, (number) => heard.push(number), { topic: "staff", onGap });
    await phone.send(AddNote("private"));
    await phone.signIn({ id: "ann", staff: true });
    await bus.server.transact(({ publish }) => publish("staff", Announced(1)));
    await bus.settle();
    expect([heard.at(0), heard.at(-1)]).toEqual(["forbidden", 1]);
    await phone.signIn({ id: "ben" });
    expect(await phone.read(MyNotes())).toEqual([]);
  });
});
