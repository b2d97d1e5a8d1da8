import { expect, test } from "vitest";
import { UnavailableTitles } from "../../../shared/library/availability.ts";
import { RemoveClosure, SaveClosure, SetWeekdayClosed } from "../../../shared/library/closed-days.ts";
import { Holds, MyHolds, PickHold } from "../../../shared/library/holds.ts";
import { Loans, MyBooksAtHome, RenewLoan, RenewMyLoan } from "../../../shared/library/loans.ts";
import { MyNotices, NoticeArrived } from "../../../shared/library/notices.ts";
import { Plans, SavePlan } from "../../../shared/library/plans.ts";
import { LibrarySettings } from "../../../shared/library/settings.ts";
import { onEachDatabase } from "../../support/database.ts";
import { ACCEPTED, DAY, queue, startLibrary } from "./test-library.ts";

const MONDAY = 1;
const STANDARD = { id: "standard", name: "Standard", booksAllowed: 2, monthlyCost: 0 };

const closure = (from, to = from) => SaveClosure({ id: from, name: "Holiday", from, to });
const closeEvery = (weekday) => SetWeekdayClosed({ weekday, closed: true });

onEachDatabase((fresh) => {
  /** It is Monday 3 March, and Ann has Emma until Monday 24 March. */
  async function onLoan() {
    const library = await startLibrary(await fresh());
    const [desk, ann] = [await library.deviceOf("lib"), await library.deviceOf("ann")];
    await desk.run(library.lend("EMMA", "ann", { loanId: "loan" }));
    const loan = async () => (await ann.read(MyBooksAtHome()))[0];
    const notices = async () => (await ann.read(MyNotices())).map(({ text }) => text);
    const dueDays = async () =>
      Object.fromEntries((await desk.rows(Loans)).map((row) => [row.barcode, row.dueOn]));
    return { ...library, desk, ann, loan, notices, dueDays };
  }

  test("a plan's loan period outlasts an old app's edit, and is used for renewals and for a wrong calendar", async () => {
    const { bus, desk, ann, lend, loan, dueDays } = await onLoan();
    await desk.run(SavePlan({ ...STANDARD, loanDays: 7 }));
    await desk.read(Plans());
    desk.goOffline();
    await desk.send(SavePlan({ ...STANDARD, name: "Pupil" }));
    expect(await desk.read(Plans())).toMatchObject([{ name: "Pupil", loanDays: 7 }]);
    desk.goOnline();
    await bus.settle();
    await ann.run(RenewMyLoan(await loan()));
    await desk.run(lend("A", "ben", { dueOn: "1970-01-22" }));
    expect(await dueDays()).toEqual({ EMMA: "2031-03-31", A: "2031-03-10" });

    await desk.run(SavePlan({ ...STANDARD, loanDays: null }));
    await ann.run(RenewMyLoan(await loan()));
    expect(await loan()).toMatchObject({ dueOn: "2031-04-21" });
  });

  test("other members see a book's due day move with a closure, and move back", async () => {
    const { desk, deviceOf } = await onLoan();
    const ben = await deviceOf("ben");
    await desk.run(closure("2031-03-24", "2031-03-26"));
    expect(await ben.rows(UnavailableTitles)).toMatchObject([{ id: "emma", dueOn: ["2031-03-27"] }]);
    await desk.run(RemoveClosure({ id: "2031-03-24" }));
    expect(await ben.rows(UnavailableTitles)).toMatchObject([{ id: "emma", dueOn: ["2031-03-24"] }]);
  });

  test("two librarians' offline edits both stay, unless together they close the whole week", async () => {
    const { bus, deviceOf, desk } = await onLoan();
    const other = await deviceOf("lib");
    other.goOffline();
    await other.send(closure("2031-05-01"), closeEvery(6));
    const lastDay = await other.send(closeEvery(5));
    await desk.run(closure("2031-12-25"), ...[0, 1, 2, 3, 4].map(closeEvery));
    other.goOnline();
    await bus.settle();

    expect(await lastDay.outcome).toMatchObject({ code: "never-open" });
    expect(await desk.read(LibrarySettings())).toMatchObject({
      closedWeekdays: [0, 1, 2, 3, 4, 6],
      closures: [{ from: "2031-12-25" }, { from: "2031-05-01" }],
    });
  });

  test("a closure that runs backwards or for years is refused, and moves no loan", async () => {
    const { desk, dueDays } = await onLoan();
    expect(await desk.run(closure("2031-03-20", "2031-03-19"))).toMatchObject({ code: "closure-days" });
    expect(await desk.run(closure("2031-03-20", "2301-03-25"))).toMatchObject({ code: "closure-days" });
    expect(await dueDays()).toEqual({ EMMA: "2031-03-24" });
  });

  test("loans and renewals from a desk that knew of no closure are due on the next open day", async () => {
    const { desk, ann, lend, loan, dueDays } = await onLoan();
    await desk.run(closure("2031-04-01", "2031-04-06"), closure("2031-04-29"), closeEvery(MONDAY));
    await desk.run(lend("A", "ben", { dueOn: "2031-04-02" }));
    const renewal = RenewLoan({ loanId: "loan", barcode: "EMMA", dueOn: "2031-04-03" });
    await desk.run(renewal);
    await desk.run(renewal);
    await desk.run(RenewLoan({ loanId: "loan", barcode: "EMMA", dueOn: "2031-04-08" }));
    expect(await dueDays()).toEqual({ EMMA: "2031-04-08", A: "2031-04-08" });
    expect(await loan()).toMatchObject({ renewalsLeft: 1 });

    await ann.run(RenewMyLoan(await loan()));
    expect(await loan()).toMatchObject({ dueOn: "2031-04-30", renewalsLeft: 0 });
  });

  test("a loan whose day is closed later moves with its reminders, and uses no renewal", async () => {
    const { bus, desk, loan, notices } = await onLoan();
    await bus.advance(19 * DAY);
    await desk.run(closure("2031-03-24", "2031-03-28"));
    expect(await loan()).toMatchObject({ dueOn: "2031-03-29", renewalsLeft: 2 });
    await bus.advance(4 * DAY);
    expect(await notices()).toEqual([]);
    await bus.advance(DAY);
    expect(await notices()).toEqual(["“Emma” is due back on 29 March."]);
    await bus.advance(3 * DAY);
    expect(await notices()).toEqual(["“Emma” was due back on 29 March. Please return or renew it."]);
  });

  test("a renewal that was asked for before a closure moved the loan still counts, once", async () => {
    const { ann, desk, loan } = await onLoan();
    const asked = RenewMyLoan(await loan());
    await desk.run(closure("2031-03-24"));
    expect(await ann.run(asked)).toEqual(ACCEPTED);
    await ann.run(asked);
    expect(await loan()).toMatchObject({ dueOn: "2031-04-15", renewalsLeft: 1 });
  });

  test("a snow day that is entered the morning after ends the overdue, and older overdues stay", async () => {
    const { bus, desk, lend, notices, dueDays } = await onLoan();
    await desk.run(lend("A", "ben", { dueOn: "2031-03-10" }));
    await bus.advance(22 * DAY);
    expect(await notices()).toEqual([expect.stringContaining("was due back")]);
    await desk.run(closeEvery(MONDAY));
    expect(await dueDays()).toEqual({ EMMA: "2031-03-25", A: "2031-03-10" });
    expect(await notices()).toEqual(["“Emma” is due back on 25 March."]);
  });

  test("removing a mistaken closure brings loans back with a week's notice, and each reminder comes once", async () => {
    const { bus, ann, desk, lend, dueDays } = await onLoan();
    await desk.run(lend("A", "ben", { dueOn: "2031-03-05" }));
    const told = [];
    ann.client.subscribe(NoticeArrived, ({ text }) => told.push(text));
    await desk.run(closure("2031-03-04", "2031-11-04"));
    expect(await dueDays()).toEqual({ EMMA: "2031-11-05", A: "2031-11-05" });
    await desk.run(RemoveClosure({ id: "2031-03-04" }));
    expect(await dueDays()).toEqual({ EMMA: "2031-03-24", A: "2031-03-10" });

    await bus.advance(20 * DAY);
    await bus.advance(2 * DAY);
    expect(told).toEqual([
      "“Emma” is now due back on 24 March, as the library's closed days have changed.",
      "“Emma” is due back on 24 March.",
      "“Emma” was due back on 24 March. Please return or renew it.",
    ]);
  });

  test("a hold waits until an open day, also where its last day is closed later", async () => {
    const { bus, ann, desk, notices } = await onLoan();
    await desk.run(closeEvery(MONDAY));
    await ann.run(...queue("walden"));
    await desk.run(PickHold((await desk.rows(Holds))[0]));
    expect(await ann.read(MyHolds())).toMatchObject([{ collectBy: "2031-03-11" }]);

    await desk.run(closure("2031-03-11", "2031-03-13"));
    await bus.advance(11 * DAY);
    expect(await ann.read(MyHolds())).toMatchObject([{ collectBy: "2031-03-14" }]);
    expect(await notices()).toEqual(["“Walden” is waiting at the desk. Collect it by 14 March."]);
    await bus.advance(DAY);
    expect(await ann.read(MyHolds())).toEqual([]);
  });
});
