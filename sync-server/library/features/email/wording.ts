import type { OneTimeLink } from "../../../../shared/library/accounts.ts";
import type { Notice } from "../../../../shared/library/notices.ts";
import type { Role } from "../../../../shared/library/permissions.ts";

// Emails are plain text, so nothing that a user typed can become markup.

export interface Wording {
  subject: string;
  text: string;
}

export interface Recipient {
  name: string;
  card: string;
  hasAccount: boolean;
}

/** The most pressing first, each with its words for one book and for several. */
const HEADLINES: { kinds: Notice["kind"][]; one: string; several: string }[] = [
  { kinds: ["overdue"], one: "a book is overdue", several: "books are overdue" },
  { kinds: ["hold-ready"], one: "a book is ready to collect", several: "books are ready to collect" },
  // These are emailed only after a "hold-ready".
  {
    kinds: ["hold-placed", "hold-ended"],
    one: "a book is no longer at the desk",
    several: "books are no longer at the desk",
  },
  { kinds: ["due-soon"], one: "a book is due soon", several: "books are due soon" },
];

/** A name or a title must not start a line of its own, where it could pass for the library's words. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, " ");
}

function paragraphs(...all: (string | string[])[]): string {
  return `${all.map((lines) => [lines].flat().map(oneLine).join("\n")).join("\n\n")}\n`;
}

/** It names the member first, since a family may share one address. */
export function reminderWording(
  { library, origin }: { library: string; origin: string },
  { name, card, hasAccount }: Recipient,
  notices: Pick<Notice, "kind" | "text">[],
): Wording {
  const groups = HEADLINES.flatMap(({ kinds, one, several }) => {
    const lines = notices.filter(({ kind }) => kinds.includes(kind)).map(({ text }) => `- ${text}`);
    return lines.length > 0
      ? { headline: lines.length === 1 ? one : `${lines.length} ${several}`, lines }
      : [];
  });
  const headlines = new Intl.ListFormat("en-GB").format(groups.map(({ headline }) => headline));
  return {
    subject: oneLine(`${name}: ${headlines}`),
    text: paragraphs(
      `For ${name}, card ${card}:`,
      ...groups.map(({ lines }) => lines),
      hasAccount ? [library, origin] : library,
      hasAccount
        ? `To stop these reminders, switch them off at ${origin}/account or ask at the desk.`
        : "To stop these reminders, ask at the desk.",
    ),
  };
}

export function invitationWording(
  library: string,
  { member, role }: { member: Recipient | undefined; role: Role },
  { url, lastDay }: EmailedLink,
): Wording {
  return {
    subject: oneLine(
      member ? `${member.name}: your invitation to ${library}` : `Your invitation to ${library}`,
    ),
    text: paragraphs(
      ...(member ? [`For ${member.name}, card ${member.card}:`] : []),
      [`${library} invites you to create an account, as a ${role}. Choose your password here:`, url],
      `The link works once, until ${lastDay}. Whoever has it can use it, so do not pass it on.`,
    ),
  };
}

export function resetWording(library: string, { name, card }: Recipient, { url }: EmailedLink): Wording {
  return {
    subject: oneLine(`${name}: set a new password for ${library}`),
    text: paragraphs(
      `For ${name}, card ${card}:`,
      [`Someone asked to reset your password at ${library}. Choose a new one here:`, url],
      "The link works once, within a day. If you do not want a new password, do nothing: yours stays as it is.",
    ),
  };
}

interface EmailedLink extends Pick<OneTimeLink, "url"> {
  /** In words. */
  lastDay: string;
}
