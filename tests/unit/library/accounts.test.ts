import { expect, test } from "vitest";
import { ACCOUNT_ROUTES as ROUTES } from "../../../shared/library/accounts.ts";
import { ChangeRole, Members, MyAccount } from "../../../shared/library/members.ts";
import { ChangeSettings, LibrarySettings } from "../../../shared/library/settings.ts";
import { endDemoSessions } from "../../../sync-server/library/accounts/demo-accounts.ts";
import { firstLibrarianLink } from "../../../sync-server/library/accounts/links.ts";
import { onEachDatabase } from "../../support/database.ts";
import { credentialsOf, openNode, PASSWORD, tokenOf } from "./http-library.ts";

const SIGNED_OUT = { code: "signed-out" };

onEachDatabase((fresh) => {
  test("a member signs up, out and in again, and the old cookie stays dead", async () => {
    const node = await openNode(await fresh());
    const ada = await node.signUp("Ada");
    const copied = node.visitor(ada);
    expect(await copied.ask(MyAccount())).toMatchObject({ name: "Ada", role: "member" });

    await ada.succeed(ROUTES.signOut, {});
    expect(await ada.succeed(ROUTES.me)).toEqual({ user: null });
    expect(await copied.ask(MyAccount())).toMatchObject(SIGNED_OUT);

    await ada.succeed(ROUTES.signIn, { email: " ADA@test.invalid ", password: PASSWORD });
    expect(await ada.succeed(ROUTES.me)).toEqual({ user: { id: ada.id, name: "Ada", role: "member" } });
    expect(await copied.ask(MyAccount())).toMatchObject(SIGNED_OUT);
  });

  test("an expired session is refused, and the next sign-in clears the expired ones away", async () => {
    const node = await openNode(await fresh());
    const [phone] = [await node.demoUser("member"), await node.demoUser("member")];
    await node.db
      .updateTable("auth_sessions")
      .set({ expiresAt: new Date(0).toISOString() })
      .execute();
    expect(await phone.ask(MyAccount())).toMatchObject(SIGNED_OUT);

    await node.demoUser("member");
    expect(await node.db.selectFrom("auth_sessions").select("id").execute()).toHaveLength(1);
  });

  test("of two sign-ups with one address at once, one makes a member", async () => {
    const node = await openNode(await fresh());
    const signUp = () => node.visitor().call(ROUTES.signUp, { ...credentialsOf("Ada"), role: "librarian" });
    const answers = await Promise.all([signUp(), signUp()]);

    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
    const members = await (await node.demoUser("librarian")).ask(Members);
    expect(members.filter(({ name }) => name === "Ada")).toMatchObject([{ role: "member" }]);
  });

  test("a sign-out and a change of role count at once on their node, and soon on another", async () => {
    const database = await fresh();
    const [here, there] = [await openNode(database), await openNode(database)];
    const [librarian, ada] = [await here.demoUser("librarian"), await here.signUp("Ada")];
    const adaThere = there.visitor(ada);
    await librarian.send(ChangeRole({ id: ada.id, role: "volunteer" }));
    const everyone = await librarian.ask(Members);
    expect(everyone.map(({ id }) => id)).toContain(ada.id);
    expect(await ada.ask(Members)).toEqual(everyone);
    expect(await adaThere.ask(Members)).toEqual(everyone);

    await librarian.send(ChangeRole({ id: ada.id, role: "member" }));
    expect(await ada.ask(Members)).toMatchObject({ code: "forbidden" });
    await expect.poll(() => adaThere.ask(Members)).toMatchObject({ code: "forbidden" });

    await ada.succeed(ROUTES.signOut, {});
    await expect.poll(() => adaThere.ask(MyAccount())).toMatchObject(SIGNED_OUT);
  });

  test("a new password needs the old one, and signs the other devices out", async () => {
    const node = await openNode(await fresh());
    const phone = await node.signUp("Ada");
    const laptop = node.visitor();
    await laptop.succeed(ROUTES.signIn, credentialsOf("Ada"));
    const password = "quite another password";

    const wrong = await phone.call(ROUTES.changePassword, { current: "a guess", password });
    expect(wrong).toMatchObject({ status: 403, body: { error: { field: "current" } } });
    await phone.succeed(ROUTES.changePassword, { current: PASSWORD, password });

    expect(await phone.ask(MyAccount())).toMatchObject({ name: "Ada" });
    expect(await laptop.ask(MyAccount())).toMatchObject(SIGNED_OUT);
    expect((await laptop.call(ROUTES.signIn, credentialsOf("Ada"))).status).toBe(401);
    await laptop.succeed(ROUTES.signIn, { ...credentialsOf("Ada"), password });
  });

  test("one of the first librarian's links works, once", async () => {
    const node = await openNode(await fresh(), { demo: false });
    const print = () => node.server.transact((work) => firstLibrarianLink(work, "http://localhost"));
    const [earlier, later] = [await print(), await print()];
    const visitor = node.visitor();
    expect(await visitor.succeed(ROUTES.about)).toMatchObject({ demo: false, needsLibrarian: true });

    const { user } = await visitor.succeed(ROUTES.join, {
      token: tokenOf(earlier),
      ...credentialsOf("Ada"),
      libraryName: "",
      timeZone: "Etc/Unknown",
    });
    expect(user.role).toBe("librarian");
    expect(await visitor.ask(LibrarySettings())).toMatchObject({ name: "Alexandria", timeZone: "UTC" });
    for (const link of [earlier, later]) {
      expect((await visitor.call(ROUTES.join, { token: tokenOf(link), ...credentialsOf("Bo") })).status).toBe(
        410,
      );
    }
    expect(await print()).toBeUndefined();
    expect(await visitor.succeed(ROUTES.about)).toMatchObject({ needsLibrarian: false });
  });

  test("only the first librarian's link names the library and sets its time zone", async () => {
    const node = await openNode(await fresh(), { demo: false });
    const token = tokenOf(await node.server.transact((work) => firstLibrarianLink(work, "http://localhost")));
    // As on a rented server, which keeps the time of where it stands.
    await node.server.transact(({ session }) => session.settings.change({ timeZone: "Europe/Berlin" }));
    const founding = { token, ...credentialsOf("Ada"), libraryName: " Hill School ", timeZone: "Asia/Tokyo" };
    const ada = node.visitor();
    expect((await ada.call(ROUTES.join, { ...founding, email: "" })).body.error.field).toBe("email");
    await ada.succeed(ROUTES.join, founding);

    const invitation = tokenOf(await ada.succeed(ROUTES.invite, { role: "librarian" }));
    await node
      .visitor()
      .succeed(ROUTES.join, { token: invitation, ...credentialsOf("Bo"), libraryName: "Bo's" });
    expect(await ada.ask(LibrarySettings())).toMatchObject({ name: "Hill School", timeZone: "Asia/Tokyo" });
  });

  test("with sign-up closed, only an invitation lets someone in", async () => {
    const node = await openNode(await fresh());
    const [librarian, visitor] = [await node.demoUser("librarian"), node.visitor()];
    await librarian.send(ChangeSettings({ changes: { signUpOpen: false } }));

    expect(await visitor.succeed(ROUTES.about)).toMatchObject({ signUpOpen: false });
    expect((await visitor.call(ROUTES.signUp, credentialsOf("Ada"))).body.error.code).toBe("sign-up-closed");
    const token = tokenOf(await librarian.succeed(ROUTES.invite, { role: "volunteer" }));
    expect((await visitor.succeed(ROUTES.join, { token, ...credentialsOf("Ada") })).user.role).toBe(
      "volunteer",
    );
  });

  test("demo sign-in exists only with --demo, and --demo never opens a real library", async () => {
    const [demo, real] = [await fresh(), await fresh()];
    const earlier = await (await openNode(demo)).demoUser("librarian");
    const plain = await openNode(demo, { demo: false });
    await plain.server.transact(endDemoSessions);

    expect((await plain.visitor().call(ROUTES.demoSignIn, { role: "librarian" })).status).toBe(404);
    expect(await plain.visitor(earlier).ask(MyAccount())).toMatchObject(SIGNED_OUT);
    const guess = await plain
      .visitor()
      .call(ROUTES.signIn, { email: "librarian@demo.invalid", password: "" });
    expect(guess.status).toBe(401);

    await openNode(real, { demo: false });
    await expect(openNode(real)).rejects.toThrow(/a real library, which --demo never opens/);
  });

  test("the demo's accounts come back as they were after a visitor has changed their roles", async () => {
    const node = await openNode(await fresh());
    const librarian = await node.demoUser("librarian");
    const outcome = await librarian.send(
      ChangeRole({ id: "demo-member", role: "librarian" }),
      ChangeRole({ id: "demo-librarian", role: "member" }),
    );
    expect(outcome).toEqual({ status: "accepted" });

    for (const role of ["member", "librarian"]) {
      expect(await (await node.demoUser(role)).ask(MyAccount())).toMatchObject({ role });
    }
  });
});
