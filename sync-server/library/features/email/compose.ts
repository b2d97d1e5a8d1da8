import type { OneTimeLink } from "../../../../shared/library/accounts.ts";
import { dayAt } from "../../../../shared/library/calendar.ts";
import type { Member } from "../../../../shared/library/members.ts";
import type { LinkRow } from "../../database/rows/members.ts";
import type { EmailRow } from "../../database/rows/reminders.ts";
import type { Context, Work } from "../app.ts";
import { derivedId } from "../derived-id.ts";
import { signInEmailOf } from "../members/sign-in-email.ts";
import { spokenDay } from "../notices/notice-store.ts";
import type { Letter } from "./smtp-client.ts";
import { invitationWording, oneLine, reminderWording, resetWording } from "./wording.ts";

export interface LinkMaker {
  /** The library's own address. Never a request's, which a stranger chooses. */
  origin(): string;
  /** Leaves the member's other links working: an earlier try may have arrived after all. */
  addLink(
    context: Context,
    origin: string,
    link: Omit<LinkRow, "token_hash" | "expires_at">,
  ): Promise<OneTimeLink>;
}

type Draft = Omit<Letter, "libraryName">;

async function draftReminders(
  { db, session }: Work,
  email: EmailRow,
  member: Member,
  origin: string,
): Promise<Draft | undefined> {
  if (!member.email || member.remindersOff) return undefined;
  const queued: string[] = JSON.parse(email.notice_ids);
  // A notice that no longer applies has been withdrawn or replaced, and one that was cleared has been read.
  const own = db.selectFrom("notices").select(["id", "kind", "text"]).where("member_id", "=", member.id);
  const notices = (await own.orderBy("text").orderBy("id").execute()).filter(({ id }) => queued.includes(id));
  if (notices.length === 0) return undefined;
  const library = (await session.settings.get()).name;
  return {
    // With other books in it, it is another message.
    id: derivedId(email.id, ...notices.map(({ id }) => id)),
    to: member.email,
    ...reminderWording({ library, origin }, member, notices),
  };
}

async function draft(work: Work, email: EmailRow, links: LinkMaker): Promise<Draft | undefined> {
  const { kind, member_id, issuer_id, role } = email;
  const member = member_id === null ? undefined : (await work.session.members.find(member_id))?.profile;
  if (kind === "reminders") return member && draftReminders(work, email, member, links.origin());

  const { name: library, timeZone } = await work.session.settings.get();
  // Never the address on the card, which a volunteer could change to their own.
  const to = kind === "invitation" ? email.address : await signInEmailOf(work.db, member_id);
  if (!to || !role || (kind === "invitation" && member?.hasAccount)) return undefined;
  const { url, expiresAt } = await links.addLink(work, links.origin(), { kind, role, member_id, issuer_id });
  const link = { url, lastDay: spokenDay(dayAt(expiresAt, timeZone)) };
  const wording =
    kind === "password-reset" && member
      ? resetWording(library, member, link)
      : invitationWording(library, { member, role }, link);
  return { id: derivedId(email.id), to, ...wording };
}

/** Writes an email from the library as it is now. Gives `undefined` where there is no longer anything to say. */
export async function compose(work: Work, email: EmailRow, links: LinkMaker): Promise<Letter | undefined> {
  const letter = await draft(work, email, links);
  return letter && { ...letter, libraryName: oneLine((await work.session.settings.get()).name) };
}
