import { Hono } from "hono";
import { Rejection } from "../../../shared/bus/index.ts";
import { HOUR_MS } from "../../../shared/library/durations.ts";
import { EMAIL_ROUTES as ROUTES } from "../../../shared/library/email-routes.ts";
import { Attempts, callerAddress } from "../accounts/attempts.ts";
import { endLinksTo } from "../accounts/links.ts";
import { findAccount, plainSignInName } from "../accounts/sign-in-names.ts";
import { isEmailOn, queueLink, sendNextAt } from "../features/email/outbox.ts";
import { signInEmailOf } from "../features/members/sign-in-email.ts";
import { serveRoute } from "./json-routes.ts";
import type { ServedLibrary } from "./served-library.ts";

const RESETS_AN_HOUR = 3;

/** The ways to have a one-time link emailed. */
export function emailRoutes({ db, server, accounts, publicUrl }: ServedLibrary): Hono {
  const app = new Hono();
  // A whole class may share one address.
  const fromAddress = new Attempts(40, HOUR_MS);
  const forName = new Attempts(RESETS_AN_HOUR, HOUR_MS);
  const forAccount = new Attempts(RESETS_AN_HOUR, HOUR_MS);
  // In a demo, anyone is the librarian.
  const byLibrarian = new Attempts(200, HOUR_MS);

  async function requireEmail(): Promise<void> {
    if (await isEmailOn(db)) return;
    throw new Rejection("This library sends no email. A librarian can make a link to pass on.", "no-email");
  }

  serveRoute(app, ROUTES.forgotPassword, async ({ email: typed }, context) => {
    await requireEmail();
    fromAddress.count(callerAddress(context, !!publicUrl));
    forName.count(plainSignInName(typed));
    await server.transact(async (work) => {
      const account = await findAccount(work.db, typed);
      // An account's own limit is silent, or it would show which card goes with which address.
      if (account && forAccount.allows(account.id)) {
        const link = { member_id: account.id, role: account.role, issuer_id: null, address: null };
        await queueLink(work, { kind: "password-reset", ...link });
      } else {
        // Something is committed either way, so that the answer takes as long.
        sendNextAt(work, work.now);
      }
    });
    return {};
  });

  serveRoute(app, ROUTES.invite, async ({ role, memberId = null, address }, { req }) => {
    const issuer = await accounts.require(req.raw, "members/invite");
    await requireEmail();
    byLibrarian.count(issuer.id);
    await server.transact(async (work) => {
      if (memberId !== null) {
        if ((await work.session.members.get(memberId)).profile.hasAccount) {
          throw new Rejection(
            "This member already has an account. Reset their password instead.",
            "has-account",
          );
        }
        await endLinksTo(work, memberId);
      }
      await queueLink(work, { kind: "invitation", role, member_id: memberId, issuer_id: issuer.id, address });
    });
    return {};
  });

  serveRoute(app, ROUTES.resetLink, async ({ memberId }, { req }) => {
    const issuer = await accounts.require(req.raw, "members/reset-password");
    await requireEmail();
    byLibrarian.count(issuer.id);
    return server.transact(async (work) => {
      const { role } = (await work.session.members.get(memberId)).profile;
      const address = await signInEmailOf(work.db, memberId);
      if (!address) {
        const reason =
          "This member does not sign in with an email address. Make the link, and pass it on yourself.";
        throw new Rejection(reason, "no-address");
      }
      await endLinksTo(work, memberId);
      const link = { role, member_id: memberId, issuer_id: issuer.id, address: null };
      await queueLink(work, { kind: "password-reset", ...link });
      return { address };
    });
  });

  return app;
}
