import { createHash, randomBytes } from "node:crypto";
import type { Kysely } from "kysely";
import type { OneTimeLink } from "../../../shared/library/accounts.ts";
import { DAY_MS } from "../../../shared/library/durations.ts";
import type { LinkRow } from "../database/rows/members.ts";
import type { Tables } from "../database/tables.ts";
import type { Context } from "../features/app.ts";
import { withdrawLinkEmail } from "../features/email/outbox.ts";
import { needsLibrarian } from "./credentials.ts";
import { HttpError } from "./http-error.ts";

const KINDS = {
  "first-librarian": { path: "/join", lastsMs: 7 * DAY_MS },
  invitation: { path: "/join", lastsMs: 14 * DAY_MS },
  "password-reset": { path: "/reset-password", lastsMs: DAY_MS },
};

function hashOf(token: string): string {
  return createHash("sha256").update(token).digest("hex");
}

export function deadLink(): HttpError {
  const reason = "This link has been used, or has expired. Ask a librarian for a new one.";
  return new HttpError(410, { code: "dead-link", reason });
}

type NewLink = Omit<LinkRow, "token_hash" | "expires_at">;

/** Ends the links that open a member's account, and any that waits to be emailed. */
export async function endLinksTo(context: Context, memberId: string): Promise<void> {
  await context.db.deleteFrom("links").where("member_id", "=", memberId).execute();
  await withdrawLinkEmail(context, memberId);
}

/** It takes the place of the member's earlier links. */
export async function createLink(context: Context, origin: string, link: NewLink): Promise<OneTimeLink> {
  if (link.member_id !== null) await endLinksTo(context, link.member_id);
  return addLink(context, origin, link);
}

/** Only the token's hash is stored, and it travels in the fragment, which no server or proxy logs. */
export async function addLink({ db, now }: Context, origin: string, link: NewLink): Promise<OneTimeLink> {
  const { path, lastsMs } = KINDS[link.kind];
  const [token, expiresAt] = [randomBytes(24).toString("base64url"), now + lastsMs];
  await db.deleteFrom("links").where("expires_at", "<=", now).execute();
  await db
    .insertInto("links")
    .values({ ...link, token_hash: hashOf(token), expires_at: expiresAt })
    .execute();
  return { url: `${origin}${path}#${token}`, expiresAt };
}

/** Gives `undefined` once the library has a librarian. */
export async function firstLibrarianLink(context: Context, origin: string): Promise<OneTimeLink | undefined> {
  if (!(await needsLibrarian(context.db))) return undefined;
  return createLink(context, origin, {
    kind: "first-librarian",
    role: "librarian",
    member_id: null,
    issuer_id: null,
  });
}

export async function findLink(db: Kysely<Tables>, token: string, now: number): Promise<LinkRow> {
  const links = db.selectFrom("links").selectAll().where("expires_at", ">", now);
  return links.where("token_hash", "=", hashOf(token)).executeTakeFirstOrThrow(deadLink);
}

export async function redeemLink(context: Context, token: string): Promise<LinkRow> {
  const { db, now } = context;
  const link = await findLink(db, token, now);
  // Each start prints a link of its own, and using one must end them all.
  const spent = link.kind === "first-librarian" ? { kind: link.kind } : { token_hash: link.token_hash };
  // A member may have several, from a merge or by email.
  if (link.member_id !== null) await endLinksTo(context, link.member_id);
  await db
    .deleteFrom("links")
    .where((eb) => eb.and(spent))
    .execute();
  return link;
}
