import * as v from "valibot";
import { collection, command, predictRow, query } from "../bus/index.ts";
import { Book } from "./catalogue.ts";
import { Id } from "./fields.ts";
import { memberKey, titleKey } from "./keys.ts";

/** A hold is on a title: any copy will do. It is `picked` once a copy waits at the desk. */
export const Hold = v.object({
  id: v.string(),
  bookId: v.string(),
  memberId: v.string(),
  placedAt: v.number(),
  /** Set anew when it is picked. Until then no clock runs, and this is no deadline. */
  collectBy: v.string(),
  picked: v.boolean(),
});
export type Hold = v.InferOutput<typeof Hold>;

/** The desk's pick list. */
export const Holds = collection("Holds", { row: Hold, key: (hold) => hold.id });

export const MyHolds = query("MyHolds", {
  response: v.array(v.object({ book: Book, collectBy: v.string(), picked: v.boolean() })),
});

/** A copy was fetched from the shelf. The member's days to collect it start when the library hears of this. */
export const PickHold = command("PickHold", {
  input: v.object({ id: Id }),
  affects: ({ id }) => [predictRow(Holds, id, (hold) => hold && { ...hold, picked: true })],
});

/** Takes the book off the member's queue, tells them, and passes it on. */
export const CancelHold = command("CancelHold", {
  input: v.object({ id: Id }),
  affects: ({ id }) => [predictRow(Holds, id, () => undefined)],
});

/** The titles that one member waits for, those on hold too. The line for a title is in order of `since`. */
export const MemberQueue = v.object({
  memberId: v.string(),
  books: v.array(v.object({ bookId: v.string(), since: v.number() })),
});
export type MemberQueue = v.InferOutput<typeof MemberQueue>;

/** For staff. A member who waits for nothing has no row. */
export const Queues = collection("Queues", { row: MemberQueue, key: (queue) => queue.memberId });

export function withoutBook(queue: MemberQueue | undefined, bookId: string): MemberQueue | undefined {
  const books = queue?.books.filter((book) => book.bookId !== bookId) ?? [];
  return queue && books.length > 0 ? { ...queue, books } : undefined;
}

/** The desk puts a title on a member's queue, which no limit binds. Their wait counts from when it was sent. */
export const PlaceHold = command("PlaceHold", {
  input: v.object({ memberId: Id, bookId: Id }),
  needs: ({ memberId, bookId }) => [memberKey(memberId), titleKey(bookId)],
  affects: ({ memberId, bookId }, { sentAt }) => [
    predictRow(Queues, memberId, (queue = { memberId, books: [] }) =>
      queue.books.some((book) => book.bookId === bookId)
        ? queue
        : { memberId, books: [...queue.books, { bookId, since: sentAt }] },
    ),
  ],
});

/** Takes a title off a member's queue, whoever put it there, and tells them. */
export const TakeBackHold = command("TakeBackHold", {
  input: v.object({
    memberId: Id,
    bookId: Id,
    /** The hold that this ends, to take it off the pick list at once. */
    holdId: v.optional(Id),
  }),
  needs: ({ memberId, bookId }) => [memberKey(memberId), titleKey(bookId)],
  affects: ({ memberId, bookId, holdId }) => [
    predictRow(Queues, memberId, (queue) => withoutBook(queue, bookId)),
    ...(holdId ? [predictRow(Holds, holdId, () => undefined)] : []),
  ],
});
