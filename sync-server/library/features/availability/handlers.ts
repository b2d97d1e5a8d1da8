import { UnavailableTitles, WaitingLine } from "../../../../shared/library/availability.ts";
import { answer, consumeDeferred, supply } from "../app.ts";
import { inGoodStanding } from "../members/standing.ts";
import { readUnavailable, toUnavailableTitle } from "./stock-count.ts";
import { LinesMoved, lineTopic, membersInLine } from "./waiting-line.ts";

export const availabilityHandlers = [
  supply(
    UnavailableTitles,
    async (ids, { db }) => Array.from((await readUnavailable(db, ids)).values(), toUnavailableTitle),
    { table: { name: "unavailable_titles", key: "book_id" } },
  ),

  answer(
    WaitingLine,
    async ({ bookId }, { db, now, session, user }) => {
      const line = await membersInLine(db, bookId, await inGoodStanding({ now }, session));
      return { waiting: line.length, place: line.indexOf(user.id) + 1 || undefined };
    },
    { dependsOn: ({ bookId }) => [lineTopic(bookId)] },
  ),

  consumeDeferred(LinesMoved, ({ bookIds }, { refresh }) => {
    for (const id of bookIds) refresh({ topic: lineTopic(id) });
  }),
];
