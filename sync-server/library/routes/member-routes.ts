import { type Context, Hono } from "hono";
import { Rejection } from "../../../shared/bus/index.ts";
import { ACCOUNT_ROUTES as ROUTES } from "../../../shared/library/accounts.ts";
import { createLink } from "../accounts/links.ts";
import { eraseMember } from "../features/members/membership.ts";
import { personalData } from "../features/members/personal-data.ts";
import { serveRoute } from "./json-routes.ts";
import type { ServedLibrary } from "./served-library.ts";

/** What a librarian does to a member's account. */
export function memberRoutes({ server, accounts, publicUrl }: ServedLibrary): Hono {
  const app = new Hono();
  const originOf = ({ req }: Context): string => publicUrl ?? req.header("origin") ?? new URL(req.url).origin;

  serveRoute(app, ROUTES.invite, async ({ role, memberId }, context) => {
    const issuer = await accounts.require(context.req.raw, "members/invite");
    return server.transact(async (work) => {
      if (memberId !== undefined && (await work.session.members.get(memberId)).profile.hasAccount) {
        throw new Rejection(
          "This member already has an account. Reset their password instead.",
          "has-account",
        );
      }
      const link = { kind: "invitation", role, member_id: memberId ?? null, issuer_id: issuer.id } as const;
      return createLink(work, originOf(context), link);
    });
  });

  serveRoute(app, ROUTES.createResetLink, async ({ memberId }, context) => {
    const issuer = await accounts.require(context.req.raw, "members/reset-password");
    return server.transact(async (work) => {
      const { role, hasAccount } = (await work.session.members.get(memberId)).profile;
      if (!hasAccount)
        throw new Rejection("This member has no account yet. Invite them instead.", "no-account");
      const link = { kind: "password-reset", role, member_id: memberId, issuer_id: issuer.id } as const;
      return createLink(work, originOf(context), link);
    });
  });

  serveRoute(app, ROUTES.exportMember, async ({ memberId }, { req }) => {
    const { id } = await accounts.require(req.raw, "own/account");
    if (id !== memberId) await accounts.require(req.raw, "members/export");
    return server.transact(async (work) => personalData(work, await work.session.members.get(memberId)));
  });

  serveRoute(app, ROUTES.eraseMember, async ({ memberId }, { req }) => {
    await accounts.require(req.raw, "members/erase");
    // No error for one who is gone, so that asking again finishes an erasure that was cut short.
    await server.transact(async (work) => {
      const member = await work.session.members.find(memberId);
      if (member) await eraseMember(work, member);
    });
    accounts.forget();
    // The covers that they photographed are the library's.
    await server.eraseUser(memberId, { keepFiles: true });
    return {};
  });

  return app;
}
