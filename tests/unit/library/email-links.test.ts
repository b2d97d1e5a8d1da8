import { sql } from "kysely";
import { expect, test } from "vitest";
import { systemClock } from "../../../shared/bus/clock.ts";
import { ACCOUNT_ROUTES } from "../../../shared/library/accounts.ts";
import { EMAIL_ROUTES } from "../../../shared/library/email-routes.ts";
import { ChangeRole, EditMember } from "../../../shared/library/members.ts";
import { switchEmail } from "../../../sync-server/library/features/email/sending-queue.ts";
import { freshDatabase, onEachDatabase } from "../../support/database.ts";
import { ORIGIN, startMail } from "./email-library.ts";
import { openNode, PASSWORD, tokenOf } from "./http-library.ts";

/** Nothing is sent until `sendAll`, which skips the pauses between emails. */
async function start(database, nodeCount = 1) {
  const { mail, service } = await startMail();
  let skipped = 0;
  const clock = { ...systemClock, now: () => Date.now() + skipped };
  const nodes = [];
  while (nodes.length < nodeCount) {
    nodes.push(
      await openNode(database, { email: service, bus: { clock, settings: { checkIntervalMs: 10 } } }),
    );
  }
  const [node] = nodes;
  await node.server.transact((work) => switchEmail(work, { on: true }));
  // The demo has loans that are due.
  await node.db.updateTable("members").set({ reminders_off: 1 }).execute();
  const waiting = () => node.db.selectFrom("emails").selectAll().execute();
  async function sendAll() {
    for (const { server } of nodes) server.start();
    const isDone = async () => {
      const { not_before } = await node.db.selectFrom("email_pace").selectAll().executeTakeFirst();
      if (not_before - clock.now() < 10_000) skipped += Math.max(0, not_before - clock.now());
      return (await waiting()).length === 0;
    };
    await expect.poll(isDone, { interval: 10 }).toBe(true);
  }
  return { node, mail, waiting, sendAll, librarian: await node.demoUser("librarian") };
}

const tokenIn = ({ links: [url] }) => tokenOf({ url });

onEachDatabase((fresh, kind) => {
  test("a forgotten password is reset from the sign-in address alone, whatever staff write on the card", async () => {
    const { node, mail, librarian, sendAll, waiting } = await start(
      await fresh(),
      kind === "PostgreSQL" ? 2 : 1,
    );
    const ann = await node.signUp("Ann");
    await librarian.send(EditMember({ id: ann.id, changes: { email: "staff@test.invalid", card: "A1" } }));
    const answers = [];
    for (const email of ["staff@test.invalid", "nobody", " a1 "]) {
      const headers = {
        host: "elsewhere.invalid",
        origin: "http://elsewhere.invalid",
        "sec-fetch-site": "same-origin",
      };
      const { status, body } = await node.visitor().call(EMAIL_ROUTES.forgotPassword, { email }, headers);
      answers.push({ status, body });
    }
    expect(answers).toEqual(Array(3).fill({ status: 200, body: {} }));
    const { rows } = await sql`select message from bus_deferred`.execute(node.db);
    expect(JSON.stringify([rows, await waiting()])).not.toContain("@");
    expect(await node.db.selectFrom("links").selectAll().execute()).toEqual([]);

    await sendAll();
    expect(mail.received).toMatchObject([{ to: ["ann@test.invalid"] }]);
    const email = await mail.next();
    expect(email.links).toEqual([expect.stringContaining(`${ORIGIN}/reset-password#`)]);
    const reset = { token: tokenIn(email), password: "another long password" };
    expect(await node.visitor().succeed(ACCOUNT_ROUTES.resetPassword, reset)).toMatchObject({
      user: { id: ann.id },
    });
    expect((await node.visitor().call(ACCOUNT_ROUTES.resetPassword, reset)).status).toBe(410);
  });
});

test("asking for a reset is limited alike for every name, and spoils no link that a librarian has given", async () => {
  const { node, librarian, sendAll, mail } = await start(await freshDatabase("SQLite"));
  const link = await librarian.succeed(ACCOUNT_ROUTES.createResetLink, { memberId: "demo-member" });
  const ask = async (email) => (await node.visitor().call(EMAIL_ROUTES.forgotPassword, { email })).status;
  for (const email of ["M001", "nobody"]) {
    expect([await ask(email), await ask(email), await ask(email), await ask(email)]).toEqual([
      200, 200, 200, 429,
    ]);
  }
  await sendAll();
  expect(await ask("member@demo.invalid")).toBe(200);
  await sendAll();
  expect(mail.received).toHaveLength(1);
  await node.visitor().succeed(ACCOUNT_ROUTES.checkLink, { token: tokenOf(link) });

  const statuses = [];
  for (let count = 0; count < 32; count++) statuses.push(await ask(`name ${count}`));
  expect(statuses.slice(-2)).toEqual([200, 429]);
});

test("an invitation goes to the address that the librarian saw, and a reset to the one that signs in", async () => {
  const { node, mail, librarian, sendAll } = await start(await freshDatabase("SQLite"));
  const memberId = "sample-reader";
  await librarian.succeed(EMAIL_ROUTES.invite, { role: "member", memberId, address: " Seen@test.invalid" });
  await librarian.succeed(EMAIL_ROUTES.invite, { role: "volunteer", address: "new@test.invalid" });
  await librarian.send(EditMember({ id: memberId, changes: { email: "staff@test.invalid" } }));
  await sendAll();
  const toCard = await mail.next(({ to }) => to[0] === "seen@test.invalid");
  const toNew = await mail.next(({ to }) => to[0] === "new@test.invalid");
  const join = (email, more) =>
    node
      .visitor()
      .succeed(ACCOUNT_ROUTES.join, { token: tokenIn(email), name: "N", password: PASSWORD, ...more });
  expect((await join(toCard)).user.id).toBe(memberId);
  const { user } = await join(toNew, { email: "own@test.invalid" });
  expect(user.role).toBe("volunteer");

  const byCardAlone = await librarian.call(EMAIL_ROUTES.resetLink, { memberId });
  expect(byCardAlone.body.error.code).toBe("no-address");
  await librarian.send(EditMember({ id: user.id, changes: { email: "staff@test.invalid" } }));
  expect(await librarian.succeed(EMAIL_ROUTES.resetLink, { memberId: user.id })).toEqual({
    address: "own@test.invalid",
  });
  await sendAll();
  expect(mail.received.slice(2)).toMatchObject([{ to: ["own@test.invalid"] }]);
});

test("an invitation that waits is not sent once its member has another link or role, or its issuer has lost theirs", async () => {
  const { node, librarian, waiting } = await start(await freshDatabase("SQLite"));
  const invitation = { role: "member", memberId: "sample-reader", address: "seen@test.invalid" };
  const second = await node.signUp("Second");
  await librarian.send(ChangeRole({ id: second.id, role: "librarian" }));
  for (const change of [
    () => librarian.succeed(ACCOUNT_ROUTES.invite, invitation),
    () => librarian.send(ChangeRole({ id: "sample-reader", role: "volunteer" })),
    () => librarian.send(ChangeRole({ id: second.id, role: "volunteer" })),
  ]) {
    await second.succeed(EMAIL_ROUTES.invite, invitation);
    expect(await waiting()).toHaveLength(1);
    await change();
    expect(await waiting()).toEqual([]);
  }
});

test("someone who is invited as staff is not offered the address on their card to sign in with", async () => {
  const node = await openNode(await freshDatabase("SQLite"));
  const librarian = await node.demoUser("librarian");
  await librarian.send(EditMember({ id: "sample-reader", changes: { email: "card@test.invalid" } }));
  const offered = [];
  for (const role of ["member", "librarian"]) {
    const link = await librarian.succeed(ACCOUNT_ROUTES.invite, { role, memberId: "sample-reader" });
    offered.push((await node.visitor().succeed(ACCOUNT_ROUTES.checkLink, { token: tokenOf(link) })).email);
  }
  expect(offered).toEqual(["card@test.invalid", ""]);
});
