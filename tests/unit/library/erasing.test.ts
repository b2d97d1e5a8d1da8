import { expect, test } from "vitest";
import { ACCOUNT_ROUTES } from "../../../shared/library/accounts.ts";
import * as m from "../../../shared/library/messages.ts";
import { switchEmail } from "../../../sync-server/library/features/email/sending-queue.ts";
import { onEachDatabase } from "../../support/database.ts";
import { startMail } from "./email-library.ts";
import { startPushing } from "./push-library.ts";

const ID = "id-of-the-leaver";
const DETAILS = { name: "Adalberta", email: "lark@test.invalid", card: "CARD-7391", group: "Otter Class" };

/** The tables in which any of these can be read. */
async function tablesWith(db, ...traces) {
  const found = [];
  for (const { name } of await db.introspection.getTables()) {
    const stored = JSON.stringify(await db.selectFrom(name).selectAll().execute());
    if (traces.some((trace) => stored.includes(trace))) found.push(name);
  }
  return found.sort();
}

onEachDatabase((fresh) => {
  test("erasing a member with holds, a lost book, notifications and emails leaves nothing of them in any table", async () => {
    const { mail, service } = await startMail();
    const { node, desk, join, switchOn, settle, lend } = await startPushing(await fresh(), {
      email: service,
    });
    await node.server.transact((work) => switchEmail(work, { on: true }));
    const leaver = await join(ID);
    const phone = await switchOn(leaver);
    const accepted = async (...commands) =>
      expect(await desk.send(...commands)).toMatchObject({ status: "accepted" });
    await accepted(m.EditMember({ id: ID, changes: DETAILS }));

    await lend(ID, "Emma");
    await accepted(m.SetCopyState({ barcode: "Emma", state: "lost", note: "Left on a train" }));
    await accepted(...["Emma", "Dracula", "Walden"].map((bookId) => m.PlaceHold({ memberId: ID, bookId })));
    await settle();
    const pick = async (title) =>
      accepted(m.PickHold((await desk.ask(m.Holds)).find(({ bookId }) => bookId === title)));
    mail.refuse.recipient = () => "550 No such user";
    await pick("Dracula");
    await settle("03-03T10:01");
    await accepted(m.TakeBackHold({ memberId: ID, bookId: "Dracula" }));
    // At night, a notification and an email wait.
    await settle("03-03T23:00");
    await pick("Walden");
    await phone.send(m.RenewMyLoan({ loanId: "none", barcode: "Emma", dueOn: "2031-04-01" }));
    await settle();

    const report = () => desk.ask(m.LoanReport({ period: "all" }));
    expect(await report()).toMatchObject({ groups: [{ name: DETAILS.group }], mostActive: [{ id: ID }] });
    expect(await leaver.succeed(ACCOUNT_ROUTES.exportMember, { memberId: ID })).toMatchObject({
      loans: [{ title: "Emma", group: DETAILS.group, foundSince: false }],
      holds: [{ title: "Walden" }],
      notices: { length: 3 },
      unsentEmails: [{ failure: expect.stringContaining("550") }, { failure: null }],
      notifiedDevices: { length: 1 },
    });
    const traces = [
      ...Object.values(DETAILS),
      phone.id,
      phone.json.endpoint,
      phone.json.keys.auth,
      "“Walden”",
    ];
    expect(await tablesWith(node.db, ID, ...traces)).toEqual(
      expect.arrayContaining([
        "bus_events",
        "bus_sagas",
        "emails",
        "loans",
        "notices",
        "push_queue",
        "queue_entries",
      ]),
    );

    await desk.succeed(ACCOUNT_ROUTES.eraseMember, { memberId: ID });
    expect(await report()).toMatchObject({ groups: [], mostActive: [], loansOfErasedMembers: 1 });
    // In the morning, the deferred messages that were meant for them run, and must bring nothing back.
    for (const time of [undefined, "03-04T09:00"]) {
      await settle(time);
      expect(await tablesWith(node.db, ...traces)).toEqual([]);
      // The log of changed rows keeps their key, by which a device learns what to drop.
      expect(await tablesWith(node.db, ID)).toEqual(["bus_rows"]);
    }
    expect([mail.offered.recipients.length, phone.received.length]).toEqual([1, 1]);
    expect((await desk.ask(m.Copies)).find(({ state }) => state)).toMatchObject({ note: "Left on a train" });
  });
});
