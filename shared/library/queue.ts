import * as v from "valibot";
import { command, type Message, predict, query } from "../bus/index.ts";
import { Book } from "./catalogue.ts";
import { Id } from "./fields.ts";
import { MyHolds } from "./holds.ts";
import { titleKey } from "./keys.ts";
import { MyRecommendations } from "./recommendations.ts";

const MOST_LANDMARKS = 20;

/** Most wanted first. A book that is on hold stays here until it is lent. */
export const MyQueue = query("MyQueue", { response: v.array(Book) });

export const AddBookToQueue = command("AddBookToQueue", {
  input: v.object({ book: Book }),
  needs: ({ book }) => [titleKey(book.id)],
  affects: ({ book }) => [
    predict(MyQueue(), (queue) => (queue.some(({ id }) => id === book.id) ? queue : [...queue, book])),
    predict(MyRecommendations(), (books) => books.filter(({ id }) => id !== book.id)),
  ],
});

/** Gives up the book's hold too. */
export const RemoveBookFromQueue = command("RemoveBookFromQueue", {
  input: v.object({ bookId: Id }),
  needs: ({ bookId }) => [titleKey(bookId)],
  affects: ({ bookId }) => [
    predict(MyQueue(), (queue) => queue.filter(({ id }) => id !== bookId)),
    predict(MyHolds(), (holds) => holds.filter(({ book }) => book.id !== bookId)),
    MyRecommendations(),
  ],
});

/**
 * Puts a book right behind another. `behind` lists the books that the member saw above the new
 * place, nearest first, so the move keeps its sense when another device has removed some of them.
 */
export const MoveBookInQueue = command("MoveBookInQueue", {
  input: v.object({ bookId: Id, behind: v.pipe(v.array(Id), v.maxLength(MOST_LANDMARKS)) }),
  needs: ({ bookId }) => [titleKey(bookId)],
  affects: ({ bookId, behind }) => [predict(MyQueue(), (queue) => withBookMoved(queue, bookId, behind))],
});

/** The command for dropping a book at `index` of the queue on screen. */
export function moveBookTo(
  queue: readonly { id: string }[],
  bookId: string,
  index: number,
): Message<"command"> {
  const above = queue.filter(({ id }) => id !== bookId).slice(0, Math.max(0, index));
  const behind = above.slice(-MOST_LANDMARKS).map(({ id }) => id);
  return MoveBookInQueue({ bookId, behind: behind.reverse() });
}

export function withBookMoved<Entry extends { id: string }>(
  queue: Entry[],
  bookId: string,
  behind: readonly string[],
): Entry[] {
  const moved = queue.find(({ id }) => id === bookId);
  if (!moved) return queue;
  const others = queue.filter((entry) => entry !== moved);
  const places = behind.map((landmark) => others.findIndex(({ id }) => id === landmark));
  others.splice((places.find((place) => place >= 0) ?? -1) + 1, 0, moved);
  return others;
}
