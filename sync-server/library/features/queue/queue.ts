import { withBookMoved } from "../../../../shared/library/queue.ts";

/** The books that one member wants, the most wanted first. */
export class Queue {
  /** Replaced, never changed in place: that is how the session sees a change. */
  bookIds: readonly string[];

  constructor(bookIds: readonly string[]) {
    this.bookIds = bookIds;
  }

  get length(): number {
    return this.bookIds.length;
  }

  has(bookId: string): boolean {
    return this.bookIds.includes(bookId);
  }

  append(bookId: string): void {
    this.bookIds = [...this.bookIds, bookId];
  }

  remove(bookId: string): void {
    if (this.has(bookId)) this.bookIds = this.bookIds.filter((id) => id !== bookId);
  }

  move(bookId: string, behind: readonly string[]): void {
    const entries = this.bookIds.map((id) => ({ id }));
    this.bookIds = withBookMoved(entries, bookId, behind).map(({ id }) => id);
  }
}
