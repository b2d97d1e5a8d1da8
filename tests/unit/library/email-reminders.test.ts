import { sql } from "kysely";
import { expect, test } from "vitest";
import * as m from "../../../shared/library/messages.ts";
import { emailOutage, emailStatus } from "../../../sync-server/library/features/email/email-status.ts";
import { postpone } from "../../../sync-server/library/features/email/sending-queue.ts";
import { eraseMember } from "../../../sync-server/library/features/members/membership.ts";
import { mergeMembers } from "../../../sync-server/library/features/members/merge.ts";
import { personalData } from "../../../sync-server/library/features/members/personal-data.ts";
import { sourceInMemory } from "../../../sync-server/library/import/file-source.ts";
import { importList } from "../../../sync-server/library/import/import-list.ts";
import { readList } from "../../../sync-server/library/import/read-list.ts";
import { createAlertCheck } from "../../../sync-server/library/operations/alerts.ts";
import { ErrorRates } from "../../../sync-server/library/operations/error-rates.ts";
import { freshDatabase, onEachDatabase } from "../../support/database.ts";
import { startEmailLibrary } from "./email-library.ts";
import { DAY, MINUTE, queue } from "./test-library.ts";

const HOUR = 60 * MINUTE;
/** The library opens on 3 March at ten, so a book that is due on this day is due soon at once. */
const SOON = { dueOn: "2031-03-05" };

const subjects = ({ received }) => received.map(({ subject }) => subject).sort();
const onSqlite = async () => startEmailLibrary(await freshDatabase("SQLite"));

onEachDatabase((fresh) => {
  test("each of a family gets one email for all their books, in the morning, and another once they are overdue", async () => {
    const { desk, lend, mail, pass } = await startEmailLibrary(await fresh());
    const due = { dueOn: "2031-03-06" };
    await desk.run(...["EMMA", ..."ABCDEFG"].map((barcode) => lend(barcode, "ann", due)));
    await desk.run(lend("DRACULA", "ben", due), lend("WALDEN", "cat", due));
    await pass(22 * HOUR - MINUTE);
    expect(mail.received).toEqual([]);

    await pass(2 * MINUTE);
    expect(subjects(mail)).toEqual(["Ann Lee: 8 books are due soon", "Ben Lee: a book is due soon"]);
    const bens = await mail.next(({ subject }) => subject.startsWith("Ben"));
    expect(bens).toMatchObject({ from: "desk@library.example", to: ["lees@test.invalid"] });
    expect(bens.text).toContain("For Ben Lee, card ben:\n\n- “Dracula” is due back on 6 March.\n\n");
    expect(bens.links).toContain("https://library.example/account");

    await desk.run(...[..."ABCDEFG", "DRACULA"].map((barcode) => m.CheckIn({ barcode })));
    await pass(3 * DAY);
    expect(mail.received.slice(2)).toMatchObject([
      { subject: "Ann Lee: a book is overdue", text: expect.stringContaining("“Emma” was due back") },
    ]);
  });

  test("a refused address is given up and listed, holds up no other, and goes with its member", async () => {
    const { bus, desk, lend, mail, pass, transact, failures } = await startEmailLibrary(await fresh());
    mail.refuse.recipient = (address) =>
      address.startsWith("gone") ? `550 ${address} is unknown` : undefined;
    await desk.run(m.EditMember({ id: "cat", changes: { email: "gone@test.invalid" } }));
    await desk.run(lend("EMMA", "cat", SOON), lend("DRACULA", "ben", SOON));
    await pass(HOUR);
    expect(mail.offered.recipients.sort()).toEqual(["gone@test.invalid", "lees@test.invalid"]);
    const reason = "The mail server refused the address (SMTP 550).";
    expect(failures).toEqual([reason]);
    expect(await emailStatus(bus.db, bus.now())).toMatchObject({
      waiting: 0,
      undelivered: [{ memberName: "cat", kind: "reminders", reason }],
    });

    const exported = await transact(async (work) =>
      personalData(work, await work.session.members.get("cat")),
    );
    expect(exported.unsentEmails).toMatchObject([{ kind: "reminders", failure: reason }]);
    await desk.run(m.CheckIn({ barcode: "EMMA" }));
    await transact(async (work) => eraseMember(work, await work.session.members.get("cat")));
    expect(await bus.db.selectFrom("emails").selectAll().execute()).toEqual([]);
  });
});

test("a hold is emailed once it is at the desk, and a book that was renewed or returned meanwhile is left out", async () => {
  const { desk, deviceOf, lend, mail, pass } = await onSqlite();
  await (await deviceOf("ann")).run(...queue("walden"));
  await pass();
  expect(mail.received).toEqual([]);

  const [hold] = await desk.rows(m.Holds);
  const renewed = lend("DRACULA", "ann", SOON);
  await desk.run(m.PickHold({ id: hold.id }), renewed, lend("EMMA", "ben", SOON));
  await pass(3000);
  await desk.run(m.CheckIn({ barcode: "EMMA" }), m.RenewLoan({ ...renewed.input, dueOn: "2031-03-26" }));
  await pass();
  expect(subjects(mail)).toEqual(["Ann Lee: a book is ready to collect"]);
  expect(mail.received[0].text).toContain("“Walden” is waiting at the desk.");
});

const markWalden = (state, holdId?) => m.SetCopyState({ barcode: "WALDEN", state, holdId });

/** Ann has been emailed that Walden is at the desk, where it waits under the hold `id`. */
async function withReadyHold() {
  const library = await onSqlite();
  const { desk, deviceOf, pass } = library;
  await (await deviceOf("ann")).run(...queue("walden"));
  await pass();
  const [{ id }] = await desk.rows(m.Holds);
  await desk.run(m.PickHold({ id }));
  await pass();
  return { ...library, id };
}

test.each([
  ["is lost", () => [markWalden("lost")], "is not at the desk after all."],
  [
    "is to be replaced",
    ({ id }) => [m.AddCopy({ barcode: "WALDEN2", bookId: "walden" }), markWalden("damaged", id)],
    "is not at the desk after all. You will be told",
  ],
  ["goes to another member", ({ lend }) => [lend("WALDEN", "cat")], "is not free after all."],
  ["is cancelled", ({ id }) => [m.CancelHold({ id })], "could not be kept for you"],
  ["is taken back", () => [m.TakeBackHold({ memberId: "ann", bookId: "walden" })], "was taken off"],
  ["leaves the catalogue", () => [m.RemoveTitle({ id: "walden" })], "has left the catalogue"],
  ["is not collected", () => [], "was not collected in time"],
])("a member who was emailed about a ready hold is emailed again when it %s", async (_, commands, news) => {
  const { desk, id, lend, mail, pass } = await withReadyHold();
  for (const command of commands({ id, lend })) await desk.run(command);
  await pass(10 * DAY);
  expect(mail.received).toMatchObject([
    { subject: "Ann Lee: a book is ready to collect" },
    {
      subject: "Ann Lee: a book is no longer at the desk",
      text: expect.stringContaining(`“Walden” ${news}`),
    },
  ]);
});

test("a member who borrows the book after all is not emailed that its hold fell through", async () => {
  const { desk, id, lend, mail, pass } = await withReadyHold();
  await desk.run(m.CancelHold({ id }));
  await desk.run(lend("WALDEN", "ann"));
  await pass();
  expect(subjects(mail)).toEqual(["Ann Lee: a book is ready to collect"]);
});

test.each([
  ["is cancelled", (id) => m.CancelHold({ id })],
  ["is taken back", () => m.TakeBackHold({ memberId: "ann", bookId: "walden" })],
])("a hold that %s before it is at the desk is not emailed", async (_, command) => {
  const { desk, deviceOf, mail, pass } = await onSqlite();
  await (await deviceOf("ann")).run(...queue("walden"));
  await pass();
  const [{ id }] = await desk.rows(m.Holds);
  await desk.run(command(id));
  await pass();
  expect(mail.received).toEqual([]);
});

test("a member or the desk can stop reminders, even one that waits, and a merge keeps that wish", async () => {
  const { desk, deviceOf, lend, mail, pass, transact } = await onSqlite();
  const ann = await deviceOf("ann");
  await desk.run(lend("EMMA", "ann", SOON), m.EditMember({ id: "ben", changes: { remindersOff: true } }));
  await desk.run(lend("DRACULA", "ben", SOON));
  await pass(3000);
  await ann.run(m.ChooseEmailReminders({ wanted: false }));
  await pass();
  expect(mail.received).toEqual([]);
  expect(await ann.read(m.MyEmailReminders())).toMatchObject({ address: "lees@test.invalid", wanted: false });

  await ann.run(m.ChooseEmailReminders({ wanted: true }));
  await pass(3 * DAY);
  expect(subjects(mail)).toEqual(["Ann Lee: a book is overdue"]);
  const merged = await transact(async (work) => {
    const { members } = work.session;
    return mergeMembers(work, await members.get("ann"), await members.get("ben"));
  });
  expect(merged.profile.remindersOff).toBe(true);
});

test("a reminder that waits follows its member through a merge", async () => {
  const { desk, lend, mail, pass, transact } = await onSqlite();
  await desk.run(lend("EMMA", "ben", SOON));
  await pass(3000);
  await transact(async (work) => {
    const { members } = work.session;
    await mergeMembers(work, await members.get("ann"), await members.get("ben"));
  });
  await pass();
  expect(subjects(mail)).toEqual(["Ann Lee: a book is due soon"]);
});

test("neither switching email on nor importing old loans sends anything, though an imported loan that falls due later does", async () => {
  const { bus, desk, lend, mail, pass, switchTo } = await onSqlite();
  await switchTo(false);
  await desk.run(lend("EMMA", "ben", { dueOn: "2031-03-03" }));
  await pass(DAY);
  expect(await desk.read(m.MyEmailReminders())).toMatchObject({ librarySendsEmail: false });
  await switchTo(true);
  const file = "Barcode,Card,Due\nA,ann,2020-01-23\nB,ben,2031-03-03\nC,ann,2031-03-07";
  const list = await readList(sourceInMemory(Buffer.from(file)), { list: "loans" });
  const { report } = await importList(bus, list, { list: "loans", fileName: "loans.csv", dryRun: false });
  expect(report.added).toBe(3);
  await pass(HOUR);
  expect(mail.received).toEqual([]);
  await pass(4 * DAY);
  expect(subjects(mail)).toEqual(["Ann Lee: a book is due soon", "Ann Lee: a book is overdue"]);
});

test("a name or a title with line breaks and markup stays text, in the headers and in the body", async () => {
  const { desk, lend, mail, pass } = await onSqlite();
  await desk.run(
    m.ChangeSettings({ changes: { name: 'Bücher, "Ltd" <other@test.invalid>' } }),
    m.EditMember({ id: "ann", changes: { name: "آن\r\nBcc: other@test.invalid" } }),
    m.EditTitle({ id: "emma", changes: { title: "<b>Emma</b>\r\n.\r\nQUIT" } }),
    lend("EMMA", "ann", SOON),
  );
  await pass();
  const [{ to, headers, subject, text }] = mail.received;
  expect(to).toEqual(["lees@test.invalid"]);
  expect(subject).toBe("آن Bcc: other@test.invalid: a book is due soon");
  expect(headers.bcc).toBeUndefined();
  expect(headers.from).toMatch(/^"?Bücher.* <desk@library.example>$/);
  expect(headers["content-type"]).toBe("text/plain; charset=utf-8");
  expect(text).toContain("\n- “<b>Emma</b> . QUIT” is due back");
});

test("a server that refuses the password raises one alert, and gets everything once that is mended", async () => {
  const { bus, desk, lend, mail, pass, failures } = await onSqlite();
  const heard = [];
  const check = createAlertCheck(bus, new ErrorRates(), ({ status, text }) =>
    heard.push(`${status}: ${text}`),
  );
  mail.refuse.login = () => "535 Not you, desk@library.example";
  await desk.run(lend("EMMA", "ann", SOON), lend("DRACULA", "ben", SOON));
  for (const minutes of [1, 5]) {
    await pass(minutes * MINUTE);
    await check(bus.now());
  }
  expect(heard).toEqual([expect.stringMatching(/^firing: .*refuses the user name or password.*535/)]);
  // More than the bus's own five tries.
  expect(failures.length).toBe(7);
  const { rows } = await sql`select message from bus_deferred union select payload from bus_errors`.execute(
    bus.db,
  );
  expect(JSON.stringify([rows, failures, heard])).not.toContain("@");

  delete mail.refuse.login;
  await pass(10 * MINUTE);
  await check(bus.now());
  expect(subjects(mail)).toEqual(["Ann Lee: a book is due soon", "Ben Lee: a book is due soon"]);
  expect(heard[1]).toMatch(/^cleared/);
});

test("an email that is put off keeps its Message-ID, waits for the morning, and is given up after a week", async () => {
  const { bus, desk, lend, mail, pass, transact } = await onSqlite();
  const ids = [];
  mail.refuse.message = ({ headers }) => ids.push(headers["message-id"]) && "451 Try later";
  await desk.run(lend("EMMA", "ann", SOON));
  await pass(2 * MINUTE);
  expect(ids).toEqual([expect.stringMatching(/^<[\w-]+@library\.example>$/), ids[0]]);
  expect(await emailOutage(bus.db)).toBeUndefined();

  // As if it had failed all week, and were next due at midnight.
  const late = { queued_at: bus.now() - 7 * DAY, due_at: bus.now() + 14 * HOUR };
  await transact(async (work) =>
    postpone(
      work,
      await work.db.updateTable("emails").set(late).returningAll().executeTakeFirst(),
      late.due_at,
    ),
  );
  await pass(21 * HOUR);
  expect(ids).toHaveLength(2);
  await pass(DAY);
  expect(ids).toHaveLength(3);
  expect(await emailStatus(bus.db, bus.now())).toMatchObject({
    waiting: 0,
    undelivered: [{ memberId: "ann" }],
  });
});
