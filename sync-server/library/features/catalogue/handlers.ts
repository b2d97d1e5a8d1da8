import {
  AddTitle,
  BookDetails,
  Catalogue,
  EditTitle,
  RemoveTitle,
} from "../../../../shared/library/catalogue.ts";
import { Copies } from "../../../../shared/library/copies.ts";
import { SetCover } from "../../../../shared/library/covers.ts";
import { Holds } from "../../../../shared/library/holds.ts";
import { Loans } from "../../../../shared/library/loans.ts";
import { answer, consume, supply } from "../app.ts";
import { checkJpeg } from "./cover-files.ts";

export const catalogueHandlers = [
  supply(Catalogue, (ids, { session }) => session.books.titles(ids), { table: { name: "books", key: "id" } }),
  consume(AddTitle, ({ id, ...fields }, { session }) => session.books.add(id, fields)),
  consume(EditTitle, ({ id, changes }, { session }) => session.books.edit(id, changes)),
  consume(RemoveTitle, ({ id }, { session }) => session.books.remove(id)),

  consume(SetCover, async ({ bookId, cover }, { session, files }) => {
    if (cover !== null) checkJpeg(files.get(cover), "A cover must be a JPEG photo.");
    await session.books.setCover(bookId, cover);
  }),

  answer(
    BookDetails,
    async ({ bookId }, { session }) => {
      const [title] = await session.books.titles([bookId]);
      if (!title) return null;
      const { copies, spare } = await session.copies.stock(bookId);
      return { title, copies, available: Math.max(0, spare) };
    },
    { dependsOn: [Catalogue, Copies, Loans, Holds], shared: true },
  ),
];
