import { hashPassword, verifyPassword } from "better-auth/crypto";
import { type Context, Hono } from "hono";
import { ACCOUNT_ROUTES as ROUTES, type SignedIn } from "../../../shared/library/accounts.ts";
import { MINUTE_MS } from "../../../shared/library/durations.ts";
import { newId } from "../../../shared/library/identifiers.ts";
import { Attempts, callerAddress } from "../accounts/attempts.ts";
import {
  endSessions,
  needsLibrarian,
  openAccount,
  passwordHashOf,
  setPassword,
} from "../accounts/credentials.ts";
import { ensureDemoAccount } from "../accounts/demo-accounts.ts";
import { HttpError } from "../accounts/http-error.ts";
import { join } from "../accounts/join.ts";
import { deadLink, endLinksTo, findLink, redeemLink } from "../accounts/links.ts";
import { findAccount, plainSignInName } from "../accounts/sign-in-names.ts";
import type { Work } from "../features/app.ts";
import { isEmailOn } from "../features/email/outbox.ts";
import { signInEmailOf, standInEmail } from "../features/members/sign-in-email.ts";
import { readSettings } from "../features/settings/read-settings.ts";
import { serveRoute } from "./json-routes.ts";
import type { ServedLibrary } from "./served-library.ts";

/** The ways in and out, for someone who acts for themselves. */
export function accountRoutes({ db, server, accounts, demo, publicUrl }: ServedLibrary): Hono {
  const app = new Hono();
  const { auth } = accounts;
  const wrongPasswords = new Attempts(10, 5 * MINUTE_MS);
  // Higher, so that one stranger's guesses do not lock the owner out.
  const wrongFromAnywhere = new Attempts(100, 5 * MINUTE_MS);
  // Generous, since a whole school may share one address.
  const fromAddress = new Attempts(300, MINUTE_MS);
  const countAttempt = (context: Context): void => fromAddress.count(callerAddress(context, !!publicUrl));

  function setCookies(context: Context, cookies: string[]): void {
    for (const cookie of cookies) context.header("set-cookie", cookie, { append: true });
  }

  async function describe(id: string): Promise<SignedIn> {
    const member = db.selectFrom("members").select(["id", "name", "role"]).where("id", "=", id);
    return { user: await member.executeTakeFirstOrThrow() };
  }

  async function admit(context: Context, id: string): Promise<SignedIn> {
    setCookies(context, await auth.openSession(context.req.raw, id));
    return describe(id);
  }

  /** Signs in the account that `choose` opens or names, with a new password. */
  async function admitWith(
    context: Context,
    password: string,
    choose: (work: Work) => Promise<string>,
  ): Promise<SignedIn> {
    countAttempt(context);
    const hash = await hashPassword(password);
    const id = await server.transact(async (work) => {
      const chosen = await choose(work);
      await setPassword(work, chosen, hash);
      return chosen;
    });
    accounts.forget();
    return admit(context, id);
  }

  serveRoute(app, ROUTES.about, async () => {
    const { name, signUpOpen, publicCatalogue } = await readSettings(db);
    const sendsEmail = await isEmailOn(db);
    return {
      name,
      demo,
      signUpOpen,
      publicCatalogue,
      sendsEmail,
      needsLibrarian: !demo && (await needsLibrarian(db)),
    };
  });

  serveRoute(app, ROUTES.me, async (_body, context) => {
    const { value: session, cookies } = await auth.findSession(context.req.raw, { prolong: true });
    setCookies(context, cookies);
    return session ? describe(session.userId) : { user: null };
  });

  serveRoute(app, ROUTES.signUp, ({ name, email, password }, context) =>
    admitWith(context, password, async (work) => {
      if (!(await work.session.settings.get()).signUpOpen) {
        const reason = "This library takes new members by invitation. Ask a librarian for one.";
        throw new HttpError(403, { code: "sign-up-closed", reason });
      }
      const id = newId();
      await openAccount(work, { id, name, email, role: "member" });
      return id;
    }),
  );

  serveRoute(app, ROUTES.signIn, async ({ email: typed, password }, context) => {
    countAttempt(context);
    const account = await findAccount(db, typed);
    // By account, so that its email, its card and their spellings share one allowance.
    const target = account ? `account ${account.id}` : `unknown ${plainSignInName(typed)}`;
    // Counted before it is known to be wrong, or guesses made at once would all get through.
    const guesser = `${target} ${callerAddress(context, !!publicUrl)}`;
    wrongPasswords.count(guesser);
    wrongFromAnywhere.count(target);
    // better-auth hashes the password for an unknown address too, so a wrong card takes as long as a wrong password.
    const email = account?.email ?? standInEmail();
    const { value: id, cookies } = await auth.signIn(context.req.raw, { email, password });
    if (!id) {
      const reason = "The email address, card number or password is wrong.";
      throw new HttpError(401, { code: "wrong-password", reason });
    }
    wrongPasswords.clear(guesser);
    wrongFromAnywhere.clear(target);
    setCookies(context, cookies);
    return describe(id);
  });

  serveRoute(app, ROUTES.signOut, async (_body, context) => {
    const { value: session } = await auth.findSession(context.req.raw, { prolong: false });
    if (session) {
      await server.transact((work) => endSessions(work, session.userId, session.id));
      accounts.forget();
    }
    setCookies(context, await auth.clearCookies(context.req.raw));
    return {};
  });

  if (demo) {
    serveRoute(app, ROUTES.demoSignIn, async ({ role }, context) => {
      countAttempt(context);
      const id = await server.transact((work) => ensureDemoAccount(work, role));
      accounts.forget();
      return admit(context, id);
    });
  }

  serveRoute(app, ROUTES.changePassword, async ({ current, password }, context) => {
    const { id } = await accounts.require(context.req.raw, "own/account");
    wrongPasswords.count(id);
    const hash = await passwordHashOf(db, id);
    if (!hash || !(await verifyPassword({ hash, password: current }))) {
      throw new HttpError(403, {
        code: "wrong-password",
        reason: "This is not your current password.",
        field: "current",
      });
    }
    wrongPasswords.clear(id);
    return admitWith(context, password, async (work) => {
      await endSessions(work, id);
      await endLinksTo(work, id);
      return id;
    });
  });

  serveRoute(app, ROUTES.checkLink, async ({ token }, context) => {
    countAttempt(context);
    const { kind, role, member_id } = await findLink(db, token, Date.now());
    const members = db.selectFrom("members").select(["name", "email", "card"]);
    const member = await members.where("id", "=", member_id).executeTakeFirst();
    // Resets go to the address that is chosen here, so staff are not offered one that a volunteer may have written.
    const onCard = role === "member" ? member?.email : undefined;
    const email = (await signInEmailOf(db, member_id)) ?? onCard ?? "";
    return { kind, role, name: "", ...member, email };
  });

  serveRoute(app, ROUTES.join, (joining, context) =>
    admitWith(context, joining.password, (work) => join(work, joining)),
  );

  serveRoute(app, ROUTES.resetPassword, ({ token, password }, context) =>
    admitWith(context, password, async (work) => {
      const { kind, member_id } = await redeemLink(work, token);
      if (kind !== "password-reset" || member_id === null) throw deadLink();
      await endSessions(work, member_id);
      return member_id;
    }),
  );

  return app;
}
