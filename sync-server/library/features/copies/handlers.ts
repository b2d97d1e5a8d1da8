import { AddCopy, Copies, RemoveCopy, SetCopyState, UndoScan } from "../../../../shared/library/copies.ts";
import { consume, supply } from "../app.ts";

export const copyHandlers = [
  supply(Copies, (barcodes, { session }) => session.copies.list(barcodes), {
    table: { name: "copies", key: "barcode" },
  }),
  consume(AddCopy, (copy, { session }) => session.copies.add(copy)),
  consume(RemoveCopy, ({ barcode }, { session }) => session.copies.remove(barcode)),
  consume(SetCopyState, (change, { session, sentAt }) => session.copies.setState(change, sentAt)),
  consume(UndoScan, async ({ barcode, bookId }, { session }) => {
    if ((await session.copies.find(barcode))?.bookId !== bookId) return;
    await session.copies.remove(barcode);
    if (await session.lookups.isUnusedScan(bookId)) await session.books.remove(bookId);
  }),
];
