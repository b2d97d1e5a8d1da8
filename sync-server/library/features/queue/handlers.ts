import {
  AddBookToQueue,
  MoveBookInQueue,
  MyQueue,
  RemoveBookFromQueue,
} from "../../../../shared/library/queue.ts";
import { answer, consume } from "../app.ts";

export const queueHandlers = [
  consume(AddBookToQueue, async ({ book }, { session, user }) => {
    const member = await session.members.get(user.id);
    member.addToQueue(await session.books.get(book.id), await session.settings.get());
    // So that they are told, as the rest of its line was.
    if ((await session.copies.stock(book.id)).copies === 0) session.holds.reviewBook(book.id);
  }),

  consume(RemoveBookFromQueue, async ({ bookId }, { session, user }) => {
    const member = await session.members.get(user.id);
    member.removeFromQueue(bookId);
  }),

  consume(MoveBookInQueue, async ({ bookId, behind }, { session, user }) => {
    const member = await session.members.get(user.id);
    member.queue.move(bookId, behind);
  }),

  answer(MyQueue, async (_input, { session, user }) => {
    const member = await session.members.get(user.id);
    return session.books.list(member.queue.bookIds);
  }),
];
