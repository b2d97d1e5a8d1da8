import type { PushKind, PushMessage } from "../../../../shared/library/push-routes.ts";

type Words = Pick<PushMessage, "title" | "body" | "path">;

/** With these, a message stays under the 4 kB that every service takes, whatever script its titles are in. */
const MOST_LINES = 3;
const LINE = { start: 100, end: 70 };

const TITLES = {
  "hold-ready": ["A book is ready to collect", "books are ready to collect"],
  "due-soon": ["A book is due back soon", "books are due back soon"],
  overdue: ["A book is overdue", "books are overdue"],
} as const;

export const REFUSAL_WORDS: Words = {
  title: "Not accepted by the library",
  body: "Something that you changed on this device did not go through. See why.",
  path: "/changes",
};

/** Cuts from the middle, since a notice starts with a title and ends with a day. */
function shorten(text: string): string {
  const characters = [...text];
  if (characters.length <= LINE.start + LINE.end) return text;
  return [...characters.slice(0, LINE.start), "…", ...characters.slice(-LINE.end)].join("");
}

/** One notification for all of a member's notices of one kind. */
export function wordsFor(kind: Exclude<PushKind, "refused">, notices: readonly string[]): Words {
  const [one, many] = TITLES[kind];
  const lines = notices.slice(0, MOST_LINES).map(shorten);
  if (notices.length > MOST_LINES) lines.push(`And ${notices.length - MOST_LINES} more.`);
  return {
    title: notices.length === 1 ? one : `${notices.length} ${many}`,
    body: lines.join("\n"),
    path: "/",
  };
}
