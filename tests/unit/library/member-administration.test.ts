import { expect, test } from "vitest";
import { ACCOUNT_ROUTES as ROUTES } from "../../../shared/library/accounts.ts";
import { Holds, PickHold } from "../../../shared/library/holds.ts";
import { CheckIn, CheckOut, LoanHistory, MyBooksAtHome } from "../../../shared/library/loans.ts";
import { ChangeRole, EditMember, Members, MyAccount } from "../../../shared/library/members.ts";
import { AddBookToQueue } from "../../../shared/library/queue.ts";
import { UpdateAddress } from "../../../shared/library/subscription.ts";
import { onEachDatabase } from "../../support/database.ts";
import { credentialsOf, openNode, PASSWORD, tokenOf } from "./http-library.ts";

async function everythingStored(db) {
  const tables = await db.introspection.getTables();
  const rows = await Promise.all(tables.map(({ name }) => db.selectFrom(name).selectAll().execute()));
  return JSON.stringify(rows);
}

onEachDatabase((fresh) => {
  test("an invitation gives a member from the desk an account, with their loans", async () => {
    const node = await openNode(await fresh());
    const [librarian, visitor] = [await node.demoUser("librarian"), node.visitor()];
    const invitation = { role: "member", memberId: "sample-reader" };
    const token = tokenOf(await librarian.succeed(ROUTES.invite, invitation));
    expect(await visitor.succeed(ROUTES.checkLink, { token })).toMatchObject({ name: "Sample Reader" });

    const taken = await visitor.call(ROUTES.join, {
      token,
      ...credentialsOf("Ada"),
      email: "member@demo.invalid",
    });
    expect(taken).toMatchObject({ status: 409, body: { error: { field: "email" } } });
    await visitor.succeed(ROUTES.join, { token, ...credentialsOf("Ada") });

    expect((await visitor.ask(MyBooksAtHome())).map(({ book }) => book.id)).toEqual([
      "the-moonstone",
      "kidnapped",
    ]);
    expect((await node.visitor().call(ROUTES.join, { token, ...credentialsOf("Bo") })).status).toBe(410);
    expect((await librarian.call(ROUTES.invite, invitation)).body.error.code).toBe("has-account");
  });

  test("a reset link sets a password once, ends the old sessions, and is no invitation", async () => {
    const node = await openNode(await fresh());
    const [librarian, ada, visitor] = [
      await node.demoUser("librarian"),
      await node.signUp("Ada"),
      node.visitor(),
    ];
    const token = tokenOf(await librarian.succeed(ROUTES.createResetLink, { memberId: ada.id }));
    const password = "quite another password";

    expect((await visitor.call(ROUTES.join, { token, ...credentialsOf("Bo") })).status).toBe(410);
    expect((await visitor.succeed(ROUTES.resetPassword, { token, password })).user.id).toBe(ada.id);
    expect((await visitor.call(ROUTES.resetPassword, { token, password })).status).toBe(410);
    expect(await ada.ask(MyAccount())).toMatchObject({ code: "signed-out" });
    await ada.succeed(ROUTES.signIn, { ...credentialsOf("Ada"), password });
  });

  test("a link dies when it expires, and when its maker stops being a librarian", async () => {
    const node = await openNode(await fresh());
    const [librarian, ada] = [await node.demoUser("librarian"), await node.signUp("Ada")];
    const check = async (link) =>
      (await node.visitor().call(ROUTES.checkLink, { token: tokenOf(link) })).status;
    await librarian.send(ChangeRole({ id: ada.id, role: "librarian" }));
    const adas = await ada.succeed(ROUTES.invite, { role: "librarian" });
    const others = await librarian.succeed(ROUTES.invite, { role: "member" });

    await librarian.send(ChangeRole({ id: ada.id, role: "member" }));
    expect([await check(adas), await check(others)]).toEqual([410, 200]);
    await node.db.updateTable("links").set({ expires_at: Date.now() }).execute();
    expect(await check(others)).toBe(410);
  });

  test("a sign-up with a card's email gets nothing of it until a librarian merges the two", async () => {
    const node = await openNode(await fresh());
    const librarian = await node.demoUser("librarian");
    await librarian.send(EditMember({ id: "sample-reader", changes: { email: "ada@test.invalid" } }));
    const invitation = await librarian.succeed(ROUTES.invite, { role: "member", memberId: "sample-reader" });
    const ada = await node.signUp("Ada");
    expect(await ada.ask(MyBooksAtHome())).toEqual([]);

    const pair = { keptId: "sample-reader", otherId: ada.id };
    expect(await librarian.succeed(ROUTES.mergeMembers, pair)).toEqual({ memberId: ada.id });
    expect(await librarian.succeed(ROUTES.mergeMembers, pair)).toEqual({ memberId: ada.id });

    expect(await ada.ask(MyBooksAtHome())).toHaveLength(2);
    const byCard = await node.visitor().succeed(ROUTES.signIn, { email: "M003", password: PASSWORD });
    expect(byCard.user.id).toBe(ada.id);
    expect((await node.visitor().call(ROUTES.checkLink, { token: tokenOf(invitation) })).status).toBe(410);
  });

  test("of two merged accounts the kept one stays, and erasing it leaves nothing of either", async () => {
    const node = await openNode(await fresh());
    const [librarian, kept, other] = [
      await node.demoUser("librarian"),
      await node.demoUser("member"),
      await node.signUp("Adalberta"),
    ];
    await librarian.send(ChangeRole({ id: other.id, role: "librarian" }));
    const invitation = await other.succeed(ROUTES.invite, { role: "librarian" });
    const refusalOf = async (keptId, otherId) =>
      (await librarian.call(ROUTES.mergeMembers, { keptId, otherId })).body.error?.code;
    expect(await refusalOf(kept.id, librarian.id)).toBe("own-account");
    expect(await refusalOf(kept.id, kept.id)).toBe("same-member");
    expect(await refusalOf(kept.id, "nobody")).toBe("no-such-member");
    expect(await refusalOf(kept.id, other.id)).toBeUndefined();

    expect(await kept.ask(MyAccount())).toMatchObject({ card: "M001", role: "member" });
    expect(await other.ask(MyAccount())).toMatchObject({ code: "signed-out" });
    expect((await node.visitor().call(ROUTES.checkLink, { token: tokenOf(invitation) })).status).toBe(410);

    expect((await librarian.call(ROUTES.eraseMember, { memberId: other.id })).body.error.code).toBe("merged");
    for (const { barcode } of await librarian.ask(LoanHistory({ memberId: kept.id }))) {
      await librarian.send(CheckIn({ barcode }));
    }
    await librarian.succeed(ROUTES.eraseMember, { memberId: kept.id });
    expect(await everythingStored(node.db)).not.toMatch(/Adalberta/i);
    expect(await node.db.selectFrom("member_aliases").selectAll().execute()).toEqual([]);
  });

  test("an erasure that was cut short, and is asked for again, reaches the account that a merge closed", async () => {
    const node = await openNode(await fresh());
    const [librarian, kept, closed] = [
      await node.demoUser("librarian"),
      await node.signUp("Ada"),
      await node.signUp("Twin"),
    ];
    await closed.send({ name: "NoSuchCommand", input: { street: "7 Unlikely Lane" } });
    node.errors.length = 0;
    await librarian.succeed(ROUTES.mergeMembers, { keptId: kept.id, otherId: closed.id });
    expect(await everythingStored(node.db)).toMatch(/Unlikely Lane/);

    const { eraseUser } = node.server;
    node.server.eraseUser = () => Promise.reject(new Error("The database went away."));
    expect((await librarian.call(ROUTES.eraseMember, { memberId: kept.id })).status).toBe(503);
    node.errors.length = 0;
    node.server.eraseUser = eraseUser;
    await librarian.succeed(ROUTES.eraseMember, { memberId: kept.id });

    expect(await everythingStored(node.db)).not.toMatch(/Unlikely Lane/);
  });

  test("an exported hold has a last day only once it has been fetched", async () => {
    const node = await openNode(await fresh());
    const [librarian, ada] = [await node.demoUser("librarian"), await node.signUp("Ada")];
    node.server.start();
    await ada.send(AddBookToQueue({ book: { id: "emma", title: "", author: "" } }));
    const holds = async () => (await ada.succeed(ROUTES.exportMember, { memberId: ada.id })).holds;
    await expect.poll(holds).toEqual([{ title: "Emma", collectBy: null }]);

    await librarian.send(PickHold((await librarian.ask(Holds)).find(({ memberId }) => memberId === ada.id)));
    expect(await holds()).toEqual([{ title: "Emma", collectBy: expect.stringMatching(/^\d{4}-/) }]);
  });

  test("an invitation outlives the merge of two cards, and opens the member who stays", async () => {
    const node = await openNode(await fresh());
    const librarian = await node.demoUser("librarian");
    const invite = async (memberId) =>
      tokenOf(await librarian.succeed(ROUTES.invite, { role: "member", memberId }));
    const [token, spare] = [await invite("pretend-class"), await invite("sample-reader")];
    await librarian.succeed(ROUTES.mergeMembers, { keptId: "sample-reader", otherId: "pretend-class" });

    const { user } = await node.visitor().succeed(ROUTES.join, { token, ...credentialsOf("Ada") });
    expect(user.id).toBe("sample-reader");
    expect((await node.visitor().call(ROUTES.checkLink, { token: spare })).status).toBe(410);
  });

  test("the last librarian can be neither demoted nor erased", async () => {
    const librarian = await (await openNode(await fresh())).demoUser("librarian");
    // One who cannot sign in is no help.
    await librarian.send(ChangeRole({ id: "sample-reader", role: "librarian" }));

    const demoted = await librarian.send(ChangeRole({ id: librarian.id, role: "volunteer" }));
    expect(demoted).toMatchObject({ status: "rejected", code: "last-librarian" });
    const erased = await librarian.call(ROUTES.eraseMember, { memberId: librarian.id });
    expect(erased).toMatchObject({ status: 409, body: { error: { code: "last-librarian" } } });
  });

  test("a member's export holds their data, and erasing them leaves none of it in the database", async () => {
    const node = await openNode(await fresh());
    const [librarian, ada] = [await node.demoUser("librarian"), await node.signUp("Adalberta")];
    const address = { street: "7 Unlikely Lane", city: "Sampleton", postcode: "ZE1 0AA", country: "GB" };
    const details = {
      group: "Otter Class",
      phone: "0100 999",
      note: "Prefers large print",
      expiresOn: "2998-07-31",
      suspended: true,
    };
    await ada.send(
      UpdateAddress({ address }),
      AddBookToQueue({ book: { id: "emma", title: "", author: "" } }),
    );
    await librarian.send(
      CheckOut({ loanId: "loan", barcode: "B001", memberId: ada.id, dueOn: "2999-01-01" }),
      EditMember({ id: ada.id, changes: details }),
    );

    const exported = await ada.succeed(ROUTES.exportMember, { memberId: ada.id });
    expect(exported).toMatchObject({
      member: { name: "Adalberta", signInEmail: "adalberta@test.invalid", address, ...details },
      queue: [{ title: "Emma" }],
      loans: [{ title: "Pride and Prejudice", returnedAt: null }],
    });
    expect(await librarian.succeed(ROUTES.exportMember, { memberId: ada.id })).toEqual(exported);

    expect((await librarian.call(ROUTES.eraseMember, { memberId: ada.id })).body.error.code).toBe("on-loan");
    await librarian.send(CheckIn({ barcode: "B001" }));
    expect(await everythingStored(node.db)).toMatch(/Unlikely Lane/);
    await librarian.succeed(ROUTES.eraseMember, { memberId: ada.id });

    expect(await everythingStored(node.db)).not.toMatch(
      /Adalberta|Unlikely Lane|ZE1 0AA|Otter Class|0100 999|large print|2998-07-31/i,
    );
    expect(await ada.ask(MyAccount())).toMatchObject({ code: "signed-out" });
    expect((await librarian.ask(Members)).map(({ id }) => id)).not.toContain(ada.id);
    const [latest] = await librarian.ask(LoanHistory({ barcode: "B001" }));
    expect(latest).toMatchObject({ id: "loan", memberId: "(erased)" });
  });
});
