import { expect, test } from "vitest";
import { RemoveTitle } from "../../../shared/library/catalogue.ts";
import { Conflicts, ResolveConflict } from "../../../shared/library/conflicts.ts";
import { AddCopy, Copies, RemoveCopy } from "../../../shared/library/copies.ts";
import { CheckIn, LoanHistory, Loans, MyBooksAtHome } from "../../../shared/library/loans.ts";
import { SavePlan } from "../../../shared/library/plans.ts";
import { eraseMember } from "../../../sync-server/library/features/members/membership.ts";
import { onEachDatabase } from "../../support/database.ts";
import { ACCEPTED, DAY, MINUTE, startLibrary } from "./test-library.ts";

onEachDatabase((fresh) => {
  async function twoOfflineDesks() {
    const library = await startLibrary(await fresh());
    const [van, hall] = [await library.deviceOf("lib"), await library.deviceOf("lib")];
    van.goOffline();
    hall.goOffline();
    /** One scan a minute. Gives the time of the first. */
    async function scan(...steps) {
      const start = library.bus.now();
      for (const [desk, command] of steps) {
        await desk.send(command);
        await library.bus.advance(MINUTE);
      }
      return start;
    }
    return { ...library, van, hall, scan };
  }

  test("a loan keeps the time and the due day that it had at the desk, days before the server heard", async () => {
    const { bus, van, scan, lend, deviceOf } = await twoOfflineDesks();
    const lentAt = await scan([van, lend("EMMA", "ann")]);
    await bus.advance(3 * DAY);
    await van.goOnline();

    const atHome = await (await deviceOf("ann")).read(MyBooksAtHome());
    expect(atHome).toMatchObject([{ book: { title: "Emma" }, lentAt, dueOn: "2031-03-24" }]);
  });

  test("a return that arrives before its loan ends that loan, with no conflict", async () => {
    const { van, hall, scan, lend } = await twoOfflineDesks();
    const start = await scan([van, lend("EMMA", "ann")], [hall, CheckIn({ barcode: "EMMA" })]);
    await hall.goOnline();
    await van.goOnline();

    expect(await hall.read(LoanHistory({}))).toMatchObject([{ lentAt: start, returnedAt: start + MINUTE }]);
    expect([await van.rows(Loans), await van.rows(Conflicts)]).toEqual([[], []]);
  });

  test("a copy lent at two desks keeps both loans and is listed once, for a librarian to say who has it", async () => {
    const { van, hall, scan, lend, deviceOf } = await twoOfflineDesks();
    const [ann, ben] = [await deviceOf("ann"), await deviceOf("ben")];
    const atHome = async () => [await ann.ids(MyBooksAtHome()), await ben.ids(MyBooksAtHome())];
    await scan([van, lend("EMMA", "ann")], [hall, lend("EMMA", "ben")]);
    await hall.goOnline();
    await van.goOnline();

    const conflicts = await van.rows(Conflicts);
    expect(conflicts).toMatchObject([
      { kind: "lent-twice", loans: [{ memberId: "ann" }, { memberId: "ben" }] },
    ]);
    expect(await van.read(LoanHistory({}))).toHaveLength(2);
    expect(await atHome()).toEqual([[], ["emma"]]);

    await van.run(ResolveConflict({ id: conflicts[0].id, keepLoanId: conflicts[0].loans[0].id }));
    expect(await atHome()).toEqual([["emma"], []]);
    expect(await hall.rows(Loans)).toMatchObject([{ memberId: "ann" }]);
    expect(await hall.rows(Conflicts)).toEqual([]);
  });

  test("a conflict goes by itself when the missing return arrives", async () => {
    const { van, hall, scan, lend } = await twoOfflineDesks();
    await scan([hall, lend("EMMA", "ann")], [van, CheckIn({ barcode: "EMMA" })], [hall, lend("EMMA", "ben")]);
    await hall.goOnline();
    expect(await hall.rows(Conflicts)).toHaveLength(1);
    await van.goOnline();
    expect(await hall.rows(Conflicts)).toEqual([]);
    expect(await hall.rows(Loans)).toMatchObject([{ memberId: "ben" }]);
  });

  test("a resolved conflict is not listed again, and one loan scanned twice is no conflict", async () => {
    const { deviceOf, lend } = await startLibrary(await fresh());
    const desk = await deviceOf("lib");
    await desk.run(lend("EMMA", "ann"), lend("EMMA", "ben"));
    const [{ id }] = await desk.rows(Conflicts);
    await desk.run(ResolveConflict({ id }));

    await desk.run(lend("EMMA", "ben"), CheckIn({ barcode: "EMMA" }), lend("EMMA", "cat"));
    expect(await desk.rows(Conflicts)).toEqual([]);
    expect(await desk.rows(Loans)).toMatchObject([{ memberId: "cat" }]);
  });

  test("a member over their limit keeps every loan, and is listed until a return or a larger plan", async () => {
    const { deviceOf, lend } = await startLibrary(await fresh());
    const desk = await deviceOf("lib");
    await desk.run(lend("A", "ann"), lend("B", "ann"), lend("C", "ann", { overLimit: true }));
    expect(await desk.rows(Conflicts)).toEqual([]);

    await desk.run(lend("D", "ann"), lend("E", "ann"));
    expect(await desk.rows(Loans)).toHaveLength(5);
    expect(await desk.rows(Conflicts)).toMatchObject([{ kind: "over-limit", memberId: "ann" }]);
    await desk.run(...[..."ABC"].map((barcode) => CheckIn({ barcode })));
    expect(await desk.rows(Conflicts)).toEqual([]);

    await desk.run(lend("A", "ann"));
    expect(await desk.rows(Conflicts)).toHaveLength(1);
    await desk.run(SavePlan({ id: "standard", name: "Standard", booksAllowed: 3, monthlyCost: 0 }));
    expect(await desk.rows(Conflicts)).toEqual([]);
  });

  test("a loan of an unknown barcode is recorded, and gets its title when the copy is added", async () => {
    const { deviceOf, lend } = await startLibrary(await fresh());
    const [desk, ann] = [await deviceOf("lib"), await deviceOf("ann")];
    await desk.run(lend("NEW", "ann"));
    expect(await ann.read(MyBooksAtHome())).toMatchObject([{ book: { title: "Item NEW" } }]);
    expect(await desk.rows(Conflicts)).toMatchObject([{ kind: "unknown-copy", barcode: "NEW" }]);

    await desk.run(AddCopy({ barcode: "NEW", bookId: "emma" }));
    expect(await ann.ids(MyBooksAtHome())).toEqual(["emma"]);
    expect(await desk.rows(Conflicts)).toEqual([]);
  });

  test("a loan to a member who was erased meanwhile is recorded and listed", async () => {
    const { bus, van, lend } = await twoOfflineDesks();
    await van.send(lend("EMMA", "ann"));
    await bus.server.transact(async (work) => eraseMember(work, await work.session.members.get("ann")));
    await van.goOnline();

    expect(await van.rows(Loans)).toMatchObject([{ barcode: "EMMA", memberId: "(erased)" }]);
    expect(await van.rows(Conflicts)).toMatchObject([{ kind: "unknown-member" }]);
    await van.run(CheckIn({ barcode: "EMMA" }));
    expect([await van.rows(Loans), await van.rows(Conflicts)]).toEqual([[], []]);
  });

  test("neither a copy on loan nor its title can be removed, and the loan's record outlives both", async () => {
    const { deviceOf, lend } = await startLibrary(await fresh());
    const desk = await deviceOf("lib");
    await desk.run(lend("EMMA", "ann"));
    for (const removal of [RemoveCopy({ barcode: "EMMA" }), RemoveTitle({ id: "emma" })]) {
      expect(await desk.run(removal)).toMatchObject({ code: "on-loan" });
    }

    expect(await desk.run(CheckIn({ barcode: "EMMA" }), RemoveTitle({ id: "emma" }))).toEqual(ACCEPTED);
    expect((await desk.read(Copies)).has("EMMA")).toBe(false);
    expect(await desk.read(LoanHistory({ memberId: "ann" }))).toMatchObject([{ barcode: "EMMA" }]);
  });
});
