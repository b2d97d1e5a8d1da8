import { randomBytes } from "node:crypto";
import { sql } from "kysely";
import { expect, test } from "vitest";
import * as m from "../../../shared/library/messages.ts";
import { personalData } from "../../../sync-server/library/features/members/personal-data.ts";
import { onEachDatabase } from "../../support/database.ts";
import { ACCEPTED, DAY, MINUTE, queue, startLibrary } from "./test-library.ts";

const mark = (state, more) => m.SetCopyState({ barcode: "EMMA", state, ...more });
const checkIn = () => m.CheckIn({ barcode: "EMMA" });
const emmaOn = async (desk) => (await desk.read(m.Copies)).get("EMMA");
const historyOn = (desk) => desk.read(m.LoanHistory({ barcode: "EMMA" }));
const toldTo = async (member) => (await member.read(m.MyNotices())).map(({ text }) => text);
const GONE =
  "The library has no copy of “Emma” left to lend. It stays in your queue in case one is found or added.";

onEachDatabase((fresh) => {
  async function open() {
    const library = await startLibrary(await fresh());
    const devices = {};
    for (const id of ["ann", "ben", "lib"]) devices[id] = await library.deviceOf(id);
    const pickList = async () => (await devices.lib.rows(m.Holds)).map(({ memberId }) => memberId).sort();
    return { ...library, ...devices, desk: devices.lib, pickList };
  }

  test("losing a lent copy ends its loan and its reminders, and the records say lost until it is found", async () => {
    const { bus, desk, ann, lend } = await open();
    await desk.run(lend("EMMA", "ann"));
    await bus.advance(30 * DAY);
    expect(await ann.read(m.MyNotices())).toMatchObject([{ kind: "overdue" }]);
    await desk.run(mark("lost", { note: "Left on a bus" }));
    const lostAt = bus.now();
    await bus.advance(DAY);
    expect([await ann.read(m.MyBooksAtHome()), await toldTo(ann), await desk.rows(m.Loans)]).toEqual([
      [],
      [],
      [],
    ]);
    expect(await historyOn(desk)).toMatchObject([{ memberId: "ann", returnedAt: lostAt, loss: "lost" }]);
    const exported = await bus.server.transact(async (work) =>
      personalData(work, await work.session.members.get("ann")),
    );
    expect(exported.loans).toMatchObject([{ returnedAt: null, lostAt: new Date(lostAt).toISOString() }]);

    await desk.run(checkIn());
    expect(await emmaOn(desk)).toEqual({ barcode: "EMMA", bookId: "emma" });
    expect(await historyOn(desk)).toMatchObject([{ returnedAt: lostAt, loss: "found" }]);
  });

  test.each(["damaged", "withdrawn"])(
    "%s leaves a loan open and outlasts a check-in, but not a check-out",
    async (state) => {
      const { desk, ann, lend } = await open();
      await desk.run(m.AddCopy({ barcode: "EMMA2", bookId: "emma" }), lend("EMMA", "ann"), mark(state));
      expect(await ann.ids(m.MyBooksAtHome())).toEqual(["emma"]);
      expect(await ann.read(m.BookDetails({ bookId: "emma" }))).toMatchObject({
        copies: state === "withdrawn" ? 1 : 2,
        available: 1,
      });
      await desk.run(checkIn());
      expect((await emmaOn(desk)).state).toBe(state);
      await desk.run(lend("EMMA", "ben"));
      expect((await emmaOn(desk)).state).toBeUndefined();
    },
  );

  test("three offline desks leave the same copy and loans in whichever order they come online", async () => {
    const { bus, desk, deviceOf, lend } = await open();
    const stories = [
      { steps: ["lend", "lost", "withdrawn"], state: "withdrawn", losses: ["lost"] },
      { steps: ["lend", "lost", "in"], losses: ["found"] },
      { steps: ["lend", "in", "lost"], state: "lost", losses: [undefined] },
      { steps: ["lend", "lost", "lend"], losses: [undefined, "found"] },
      { steps: ["damaged", "lost", "in"], losses: [] },
      { steps: ["lost", "repair", "in"], state: "repair", losses: [] },
      { steps: ["lend", "lost", null], losses: ["found"] },
    ];
    const orders = [
      [2, 1, 0],
      [1, 2, 0],
      [2, 0, 1],
    ];
    const desks = [await deviceOf("lib"), await deviceOf("lib"), await deviceOf("lib")];
    await desk.run(m.SavePlan({ id: "standard", name: "Standard", booksAllowed: 50, monthlyCost: 0 }));
    for (const order of orders) {
      const barcodes = stories.map((_, story) => `${order.join("")}-${story}`);
      await desk.run(...barcodes.map((barcode) => m.AddCopy({ barcode, bookId: "emma" })));
      for (const [turn, offline] of desks.entries()) {
        offline.goOffline();
        await bus.advance(MINUTE);
        const commands = stories.map(({ steps }, story) => {
          const [step, barcode] = [steps[turn], barcodes[story]];
          if (step === "lend") return lend(barcode, turn === 0 ? "ann" : "ben");
          return step === "in" ? m.CheckIn({ barcode }) : mark(step, { barcode });
        });
        await offline.send(...commands);
      }
      for (const turn of order) await desks[turn].goOnline();
      const [copies, loans] = [await desk.read(m.Copies), await desk.read(m.LoanHistory({}))];
      expect(
        barcodes.map((barcode) => ({
          state: copies.get(barcode).state,
          losses: loans.filter((loan) => loan.barcode === barcode).map(({ loss }) => loss),
        })),
        `in the order ${order}`,
      ).toEqual(stories.map(({ state, losses }) => ({ state, losses })));
    }
    expect((await desk.rows(m.Loans)).map(({ memberId }) => memberId)).toEqual(orders.map(() => "ben"));
    expect(await desk.rows(m.Conflicts)).toEqual([]);
  });

  test("an offline desk shows at once that the loan has ended, and that a scan finds the copy", async () => {
    const { desk, lend } = await open();
    await desk.run(lend("EMMA", "ann"));
    await Promise.all([desk.read(m.Copies), desk.read(m.Loans)]);
    desk.goOffline();
    await desk.send(mark("lost"));
    expect([(await emmaOn(desk)).state, await desk.rows(m.Loans)]).toEqual(["lost", []]);
    await desk.send(checkIn());
    expect((await emmaOn(desk)).state).toBeUndefined();
    await desk.send(mark("damaged"), checkIn());
    expect((await emmaOn(desk)).state).toBe("damaged");
    await desk.send(lend("EMMA", "ben"));
    expect((await emmaOn(desk)).state).toBeUndefined();
  });

  test("a barcode that is used again starts in circulation, and its lost loan stays ended", async () => {
    const { desk, lend } = await open();
    await desk.run(lend("EMMA", "ann"), mark("lost"), mark("withdrawn"), m.RemoveCopy({ barcode: "EMMA" }));
    expect(await desk.run(mark("lost"))).toMatchObject({ code: "no-such-copy" });
    await desk.run(m.AddCopy({ barcode: "EMMA", bookId: "walden" }), checkIn());
    expect([await emmaOn(desk), await desk.rows(m.Loans)]).toEqual([
      { barcode: "EMMA", bookId: "walden" },
      [],
    ]);
  });

  test("the line is told once that the last copy is gone, and the first in it gets the copy when it is found", async () => {
    const { bus, desk, ann, ben, deviceOf, pickList } = await open();
    for (const member of [ben, ann]) {
      await member.run(...queue("emma"));
      await bus.advance(MINUTE);
    }
    await desk.run(m.PickHold({ id: (await desk.rows(m.Holds))[0].id }));
    const heard = [];
    ben.client.subscribe(m.NoticeArrived, ({ kind, text }) => kind === "hold-ended" && heard.push(text));
    await desk.run(mark("lost"));
    const takenBack = "“Emma” is not at the desk after all.";
    expect([await pickList(), await toldTo(ben), await toldTo(ann)]).toEqual([[], [GONE, takenBack], [GONE]]);

    const cat = await deviceOf("cat");
    await cat.run(...queue("emma"));
    expect(await toldTo(cat)).toEqual([GONE]);
    await cat.run(m.RemoveBookFromQueue({ bookId: "emma" }));
    await desk.run(mark("withdrawn"));
    await bus.advance(30 * DAY);
    expect([heard, await toldTo(cat)]).toEqual([[GONE, takenBack], []]);

    await desk.run(mark(null));
    expect([await pickList(), await toldTo(ann)]).toEqual([["ben"], []]);
    expect(await ben.read(m.MyNotices())).toMatchObject([{ kind: "hold-placed" }]);
  });

  test("a copy that goes for repair displaces the last in line, who keeps their place", async () => {
    const { bus, desk, ann, ben, pickList } = await open();
    await desk.run(mark("repair"));
    for (const member of [ann, ben]) {
      await member.run(...queue("emma"));
      await bus.advance(MINUTE);
    }
    expect(await toldTo(ann)).toEqual([]);
    await desk.run(mark(null), m.AddCopy({ barcode: "EMMA2", bookId: "emma" }));
    await desk.run(mark("repair"));
    expect(await pickList()).toEqual(["ann"]);
    expect(await toldTo(ben)).toEqual(["“Emma” is not free after all. It keeps its place in your queue."]);
  });

  test("when the copy at the desk is damaged, another is to be fetched and the hold does not run out", async () => {
    const { bus, desk, ann } = await open();
    await desk.run(m.AddCopy({ barcode: "EMMA2", bookId: "emma" }));
    await ann.run(...queue("emma"));
    const [{ id }] = await desk.rows(m.Holds);
    await desk.run(m.PickHold({ id }));
    await desk.run(mark("damaged", { holdId: id }));
    expect(await toldTo(ann)).toEqual([expect.stringContaining("is not at the desk after all")]);
    await bus.advance(30 * DAY);
    expect(await desk.rows(m.Holds)).toMatchObject([{ id, picked: false }]);

    const heard = [];
    await desk.run(m.PickHold({ id }));
    ann.client.subscribe(m.NoticeArrived, ({ text }) => heard.push(text));
    await desk.run(mark("repair", { barcode: "EMMA2", holdId: id }));
    expect(heard.slice(-2)).toEqual([
      expect.stringContaining("is waiting"),
      expect.stringContaining("is not free after all"),
    ]);
  });

  test("a title with no copy left is not recommended", async () => {
    const { desk, ann } = await open();
    await ann.run(...queue("persuasion"));
    expect(await ann.ids(m.MyRecommendations())).toContain("emma");
    await desk.run(mark("lost"));
    expect(await ann.ids(m.MyRecommendations())).not.toContain("emma");
  });

  test("a photo of damage is a bounded JPEG for staff alone, and outlasts a loan that is undone, but not its copy", async () => {
    const { bus, desk, ann, deviceOf, lend } = await open();
    const photograph = async (device, type = "image/jpeg", size = 2000) => {
      const photo = await device.client.attach(new Blob([randomBytes(size)], { type }));
      return device.send(mark("damaged", { photo }));
    };
    const stored = async () => (await sql`select 1 from bus_file_chunks`.execute(bus.db)).rows.length;
    expect(await (await photograph(desk, "image/svg+xml")).outcome).toMatchObject({ code: "not-a-photo" });
    await expect(photograph(desk, "image/jpeg", 1_048_577)).rejects.toThrow("at most 1 MB");
    await photograph(desk);
    expect(await (await photograph(desk)).outcome).toEqual(ACCEPTED);
    await desk.run(mark("repair", { keepPhoto: true }));
    expect(await stored()).toBe(1);

    const other = await deviceOf("lib");
    const { photo } = await emmaOn(desk);
    const files = [other, ann].map(({ client }) => client.file(photo));
    for (const file of files) file.subscribe(() => {});
    await bus.settle();
    expect(files.map((file) => file.get().status)).toEqual(["ready", "forbidden"]);

    // The desk lends it anyway, and undoes that.
    await desk.run(lend("EMMA", "ann"));
    expect(await emmaOn(desk)).toEqual({ barcode: "EMMA", bookId: "emma" });
    await desk.run(checkIn(), mark("repair", { keepPhoto: true }));
    expect([(await emmaOn(desk)).photo, await stored()]).toEqual([photo, 1]);

    other.goOffline();
    await photograph(other);
    await bus.advance(MINUTE);
    await desk.run(mark(null));
    await other.goOnline();
    expect(other.client.status.get()).toMatchObject({ waiting: 0, filesWaiting: 0, problems: 0 });
    expect(await stored()).toBe(0);

    await photograph(desk);
    await desk.run(lend("EMMA", "ann"), checkIn(), m.RemoveTitle({ id: "emma" }));
    expect(await stored()).toBe(0);
  });

  test("undoing a scan does not remove a title that was only renamed to its ISBN", async () => {
    const { desk } = await open();
    const isbn = "9780141439587";
    await desk.run(m.EditTitle({ id: "emma", changes: { isbn, title: `ISBN ${isbn}` } }));
    await desk.run(m.UndoScan({ barcode: "EMMA", bookId: "emma" }));
    expect((await desk.read(m.Catalogue)).has("emma")).toBe(true);
  });
});
