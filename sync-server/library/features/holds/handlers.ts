import {
  CancelHold,
  Holds,
  MyHolds,
  PickHold,
  PlaceHold,
  Queues,
  TakeBackHold,
} from "../../../../shared/library/holds.ts";
import { answer, consume, consumeDeferred, supply } from "../app.ts";
import { BOOK_COLUMNS, toBook } from "../catalogue/book-rows.ts";
import { listQueues, placeHold, takeBackHold } from "./desk-holds.ts";
import { HoldCancelled, ReviewHolds } from "./hold-messages.ts";
import { holdSaga } from "./hold-saga.ts";

export const holdHandlers = [
  ...holdSaga,
  consumeDeferred(ReviewHolds, (changed, { session }) => session.holds.review(changed)),
  consume(PickHold, ({ id }, { session }) => session.holds.pick(id)),
  consume(CancelHold, ({ id }, { raise }) => raise(HoldCancelled({ holdId: id }))),
  supply(Holds, (ids, { session }) => session.holds.list(ids), { table: { name: "holds", key: "id" } }),

  consume(PlaceHold, (wish, context) => placeHold(context, wish, context.sentAt)),
  consume(TakeBackHold, (wish, context) => takeBackHold(context, wish, context.sentAt)),
  supply(Queues, (memberIds, context) => listQueues(context, memberIds), {
    table: { name: "queue_entries", key: "member_id" },
  }),

  answer(MyHolds, async (_input, { db, session, user }) => {
    const rows = await db
      .selectFrom("holds")
      .innerJoin("books", "books.id", "book_id")
      .select([...BOOK_COLUMNS, "collect_by", "picked"])
      .where("member_id", "=", user.id)
      .orderBy("placed_at")
      .orderBy("books.number")
      .execute();
    // An older app shows "Held until" for a book that is not fetched yet, so it gets a day that is true.
    const atLeastUntil = rows.some(({ picked }) => !picked) ? await session.holds.lastDayIfPickedNow() : "";
    return rows.map((row) => ({
      book: toBook(row),
      collectBy: row.picked ? row.collect_by : atLeastUntil,
      picked: row.picked === 1,
    }));
  }),
];
