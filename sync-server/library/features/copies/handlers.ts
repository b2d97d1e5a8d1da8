import { AddCopy, Copies, RemoveCopy, SetCopyState, UndoScan } from "../../../../shared/library/copies.ts";
import { consume, supply } from "../app.ts";
import { checkJpeg } from "../catalogue/cover-files.ts";

export const copyHandlers = [
  supply(Copies, (barcodes, { session }) => session.copies.list(barcodes), {
    table: { name: "copies", key: "barcode" },
  }),
  consume(AddCopy, (copy, { session, sentAt }) => session.copies.add(copy, sentAt)),
  consume(RemoveCopy, ({ barcode }, { session }) => session.copies.remove(barcode)),
  consume(SetCopyState, async (change, { session, files, sentAt, client }) => {
    if (change.photo) checkJpeg(files.get(change.photo), "A photo of damage must be a JPEG.");
    await session.copies.setState(change, sentAt, client);
  }),
  consume(UndoScan, async ({ barcode, bookId }, { session }) => {
    if ((await session.copies.find(barcode))?.bookId !== bookId) return;
    await session.copies.remove(barcode);
    if (await session.lookups.isUnusedScan(bookId)) await session.books.remove(bookId);
  }),
];
