import fc from "fast-check";
import { expect, test } from "vitest";
import { addDays, dayAt } from "../../../shared/library/calendar.ts";
import { newId } from "../../../shared/library/identifiers.ts";
import * as m from "../../../shared/library/messages.ts";
import {
  readUnavailable,
  toUnavailableTitle,
} from "../../../sync-server/library/features/availability/stock-count.ts";
import { onEachDatabase } from "../../support/database.ts";
import { emptyLibrary } from "../import/empty-library.ts";
import { openNode } from "./http-library.ts";
import { inOrderOfId, plainRecount } from "./plain-recount.ts";
import { ACCEPTED, DAY, MINUTE, queue, RULES, startLibrary } from "./test-library.ts";

const MEMBERS = ["ann", "ben", "cat"];
const TITLES = ["emma", "walden", "new"];

const listed = async (db) =>
  inOrderOfId(Array.from((await readUnavailable(db)).values(), toUnavailableTitle));

/** What a member would be told of a title's line, worked out in plain code. */
async function plainLine(db, bookId, memberId) {
  const all = (table) => db.selectFrom(table).selectAll().execute();
  const [entries, members, loans, holds] = await Promise.all(
    ["queue_entries", "members", "loans", "holds"].map(all),
  );
  const withCopy = [...holds, ...loans.filter((loan) => loan.returned_at === null)];
  const line = entries
    .filter(
      ({ book_id, member_id }) => book_id === bookId && !members.find(({ id }) => id === member_id).suspended,
    )
    .filter(({ member_id }) => !withCopy.some((had) => had.book_id === bookId && had.member_id === member_id))
    .sort((one, other) => one.added_at - other.added_at || one.member_id.localeCompare(other.member_id));
  return {
    waiting: line.length,
    place: line.findIndex(({ member_id }) => member_id === memberId) + 1 || undefined,
  };
}

onEachDatabase((fresh, kind) => {
  test("whatever the desk and the members do, a member's device agrees with a plain recount", async () => {
    const { bus, deviceOf, lend } = await startLibrary(await fresh());
    const devices = Object.fromEntries(
      await Promise.all([...MEMBERS, "lib"].map(async (id) => [id, await deviceOf(id)])),
    );
    const { ann, lib } = devices;
    const dayIn = (days) => addDays(dayAt(bus.now(), RULES.timeZone), days);
    const anyOf = async (collection, { pick }) => {
      const rows = await lib.rows(collection);
      return rows[pick % rows.length] ?? { id: "none", barcode: "EMMA" };
    };
    const join = ({ member, bookId }) =>
      devices[member].run(m.AddBookToQueue({ book: { id: bookId, title: "", author: "" } }));
    const checkOut = ({ barcode, member, pick }) => lib.run(lend(barcode, member, { dueOn: dayIn(pick) }));
    const checkIn = async (step) => lib.run(m.CheckIn({ barcode: (await anyOf(m.Loans, step)).barcode }));
    const actions = [
      ...[join, join, join, checkOut, checkOut, checkOut, checkIn, checkIn],
      ({ member, bookId }) => devices[member].run(m.RemoveBookFromQueue({ bookId })),
      async (step) => {
        const { id, barcode } = await anyOf(m.Loans, step);
        return lib.run(m.RenewLoan({ loanId: id, barcode, dueOn: dayIn(30 + step.pick) }));
      },
      async (step) => lib.run(m.PickHold({ id: (await anyOf(m.Holds, step)).id })),
      async (step) => lib.run(m.CancelHold({ id: (await anyOf(m.Holds, step)).id })),
      ({ barcode, bookId }) => lib.run(m.AddCopy({ barcode, bookId })),
      ({ barcode }) => lib.run(m.RemoveCopy({ barcode })),
      ({ barcode, pick }) =>
        lib.run(m.SetCopyState({ barcode, state: [null, null, "lost", "damaged"][pick % 4] })),
      ({ bookId }) => lib.run(m.AddTitle({ id: bookId, title: "Added" })),
      () => lib.run(m.RemoveTitle({ id: "new" })),
      ({ member, pick }) => lib.run(m.EditMember({ id: member, changes: { suspended: pick % 3 === 0 } })),
      () => bus.advance(8 * DAY),
    ];
    const step = fc.record({
      action: fc.constantFrom(...actions),
      member: fc.constantFrom(...MEMBERS),
      bookId: fc.constantFrom(...TITLES),
      barcode: fc.constantFrom("EMMA", "WALDEN", "SPARE"),
      pick: fc.nat(11),
    });
    const seed = Number(process.env.SEED ?? 17);
    const seen = new Set();

    for (const [index, next] of fc.sample(step, { seed, numRuns: kind === "SQLite" ? 150 : 25 }).entries()) {
      await next.action(next);
      await bus.advance(1);
      const where = `step ${index} of seed ${seed}: ${next.action}`;
      const expected = await plainRecount(bus.db);
      expect(inOrderOfId(await ann.rows(m.UnavailableTitles)), where).toEqual(expected);
      for (const { id, copies, dueOn } of expected) {
        expect(await ann.read(m.WaitingLine({ bookId: id })), where).toEqual(
          await plainLine(bus.db, id, "ann"),
        );
        seen.add(copies === 0 ? "no copy" : dueOn.length === 0 ? "on hold" : "on loan");
      }
    }
    expect(seen.size).toBeGreaterThan(kind === "SQLite" ? 2 : 0);
  });

  test("a copy goes to the member who was told they are first, and the next moves up at once", async () => {
    const { bus, deviceOf, lend } = await startLibrary(await fresh());
    const [ann, ben, cat, lib] = await Promise.all([...MEMBERS, "lib"].map(deviceOf));
    const line = m.WaitingLine({ bookId: "emma" });
    await lib.run(lend("EMMA", "lib"));
    expect(await ann.read(line)).toEqual({ waiting: 0 });
    for (const member of [cat, ben, ann]) {
      await member.run(...queue("emma"));
      await bus.advance(MINUTE);
    }
    expect([await cat.read(line), await ann.read(line)]).toEqual([
      { waiting: 3, place: 1 },
      { waiting: 3, place: 3 },
    ]);

    await lib.run(m.CheckIn({ barcode: "EMMA" }));
    await bus.advance(MINUTE);
    expect(await cat.ids(m.MyHolds())).toEqual(["emma"]);
    expect(await ann.read(line)).toEqual({ waiting: 2, place: 2 });
    await ben.run(m.RemoveBookFromQueue({ bookId: "emma" }));
    await bus.advance(MINUTE);
    expect(await ann.read(line)).toEqual({ waiting: 1, place: 1 });
  });

  test("a title that is added offline is not taken to be in", async () => {
    const lib = await (await startLibrary(await fresh())).deviceOf("lib");
    expect(await lib.rows(m.UnavailableTitles)).toEqual([]);
    lib.goOffline();
    const { outcome } = await lib.send(m.AddTitle({ id: "new", title: "New" }));
    expect(await lib.rows(m.UnavailableTitles)).toEqual([{ id: "new", dueOn: [] }]);
    await lib.goOnline();
    expect(await outcome).toEqual(ACCEPTED);
    expect(await lib.rows(m.UnavailableTitles)).toEqual([{ id: "new", copies: 0, dueOn: [] }]);
  });

  test("imports and their undoing are counted", async () => {
    const library = await emptyLibrary(await fresh());
    const out = async () => {
      const rows = await listed(library.db);
      expect(rows).toEqual(await plainRecount(library.db));
      return rows.flatMap(({ dueOn }) => dueOn).sort();
    };
    await library.import("catalogue", "Title,Barcode\nEmma,E1\nWalden,W1");
    await library.import("members", "Name,Card\nAnn,P1");
    const loans = await library.import("loans", "Barcode,Card,Due\nE1,P1,2999-01-01\nW1,P1,2999-02-02");
    expect(await out()).toEqual(["2999-01-01", "2999-02-02"]);
    const secondCopy = await library.import("catalogue", "Title,Barcode\nEmma,E2");
    expect(await out()).toEqual(["2999-02-02"]);
    await library.undo(secondCopy);
    expect(await out()).toEqual(["2999-01-01", "2999-02-02"]);
    await library.undo(loans);
    expect(await out()).toEqual([]);
  });

  test("opening a library counts what the list lacks or has wrong, as after an upgrade", async () => {
    const database = await fresh();
    const { db } = await openNode(database);
    const expected = await plainRecount(db);
    expect(expected.length).toBeGreaterThan(2);
    expect(await listed(db)).toEqual(expected);
    await db.deleteFrom("unavailable_titles").execute();
    await db
      .insertInto("books")
      .values({
        ...(await db.selectFrom("books").selectAll().executeTakeFirst()),
        number: 9999,
        id: "stocked",
      })
      .execute();
    await db.insertInto("copies").values({ barcode: newId(), book_id: "stocked" }).execute();
    await db
      .insertInto("unavailable_titles")
      .values({ book_id: "stocked", copies: 0, due_on: "[]" })
      .execute();

    const member = await (await openNode(database)).demoUser("member");
    expect(inOrderOfId(await member.ask(m.UnavailableTitles))).toEqual(expected);
  });
});
