import { Rejection } from "../../../../shared/bus/index.ts";
import {
  awaitsDetails,
  type Book,
  editedTitle,
  type Title,
  type TitleChanges,
} from "../../../../shared/library/catalogue.ts";
import { recountWords } from "../../database/book-words.ts";
import type { BookRow } from "../../database/rows/catalogue.ts";
import type { Context } from "../app.ts";
import type { Session } from "../session.ts";
import { insertTitles } from "./add-titles.ts";
import { BOOK_COLUMNS, TITLE_COLUMNS, toBook, toBookRow, toTagRows, toTitle } from "./book-rows.ts";
import { isCover } from "./cover-files.ts";

function removed(): Rejection {
  return new Rejection("This title is no longer in the catalogue.", "no-such-title");
}

export class BookStore {
  readonly #context: Context;
  readonly #session: Session;

  constructor(context: Context, session: Session) {
    this.#context = context;
    this.#session = session;
  }

  async get(id: string): Promise<Book> {
    const query = this.#context.db.selectFrom("books").select(BOOK_COLUMNS).where("id", "=", id);
    return toBook(await query.executeTakeFirstOrThrow(removed));
  }

  /** In the order given, without those that have been removed. */
  async list(ids: readonly string[]): Promise<Book[]> {
    if (ids.length === 0) return [];
    const rows = await this.#context.db
      .selectFrom("books")
      .select(BOOK_COLUMNS)
      .where("id", "in", ids)
      .execute();
    const byId = new Map(rows.map((row) => [row.id, toBook(row)]));
    return ids.flatMap((id) => byId.get(id) ?? []);
  }

  async titles(ids: string[]): Promise<Title[]> {
    if (ids.length === 0) return [];
    const rows = await this.#context.db
      .selectFrom("books")
      .leftJoin("lookups", "lookups.book_id", "books.id")
      .select([...TITLE_COLUMNS, "books.number", "lookups.stage"])
      .where("books.id", "in", ids)
      .execute();
    return rows.map((row) => ({
      ...toTitle(row),
      number: row.number,
      ...(row.stage === "not-found" && row.isbn && { unknownIsbn: row.isbn }),
    }));
  }

  /** Two desks that scan one ISBN give it the same id, so the second adds only its copy. */
  async add(id: string, fields: TitleChanges): Promise<void> {
    const title = editedTitle({ id, title: "", author: "" }, fields);
    const existing = await this.#row(id);
    if (existing?.isbn && awaitsDetails(title) && existing.isbn !== title.isbn) {
      throw new Rejection(
        `Another desk scanned this ISBN too, and then changed it to ${existing.isbn}. Scan the book again.`,
        "isbn-changed",
      );
    }
    if (existing) return;
    await insertTitles(this.#context, [title]);
    this.#session.availability.recount(id);
    if (awaitsDetails(title)) await this.#session.lookups.request([id]);
  }

  /** A person's edit, which no lookup undoes. */
  async edit(id: string, changes: TitleChanges): Promise<void> {
    const row = await this.#row(id);
    if (!row) throw removed();
    await this.write(id, await this.#session.lookups.noteEdit(toTitle(row), changes));
  }

  /** A person's choice of cover, which no lookup undoes. */
  async setCover(id: string, cover: string | null): Promise<void> {
    await this.writeCover(id, cover);
    await this.#session.lookups.noteCover(id);
  }

  async write(id: string, changes: TitleChanges): Promise<void> {
    const { db } = this.#context;
    const row = await this.#row(id);
    if (!row) throw removed();
    const edited = editedTitle(toTitle(row), changes);
    const { number, id: _id, ...columns } = toBookRow(row.number, edited);
    await db.updateTable("books").set(columns).where("number", "=", number).execute();
    await recountWords(db, { added: [columns], removed: [row] });
    await this.#untag(row);
    const tags = toTagRows(number, edited);
    if (tags.length > 0) await db.insertInto("book_tags").values(tags).execute();
    await this.#refreshReaders(id);
  }

  async writeCover(id: string, cover: string | null): Promise<void> {
    const row = await this.#row(id);
    if (!row) throw removed();
    await this.#context.db.updateTable("books").set({ cover }).where("number", "=", row.number).execute();
    await this.#dropIfUnused(row.cover);
  }

  async remove(id: string): Promise<void> {
    const { db } = this.#context;
    const row = await this.#row(id);
    if (!row) return;
    await this.#session.copies.removeAllOf(id);
    for (const member of await this.#session.members.waitingFor(id)) {
      const alwaysEmail = await this.#session.holds.isReady(member.id, id);
      member.queue.remove(id);
      const text = `“${row.title}” has left the catalogue, so it is no longer in your queue.`;
      const notice = { subject: `title:${id}`, kind: "hold-ended", text } as const;
      await this.#session.notices.send(member.id, notice, { alwaysEmail });
    }
    await this.#session.members.save();
    await this.#untag(row);
    await this.#session.lookups.forget(id);
    await db.deleteFrom("books").where("number", "=", row.number).execute();
    await recountWords(db, { removed: [row] });
    await this.#dropIfUnused(row.cover);
  }

  /** One batch may give the same photo to several titles. */
  async #dropIfUnused(cover: string | null): Promise<void> {
    if (cover !== null && !(await isCover(this.#context.db, cover))) this.#context.dropFile(cover);
  }

  #row(id: string): Promise<BookRow | undefined> {
    return this.#context.db.selectFrom("books").selectAll().where("id", "=", id).executeTakeFirst();
  }

  async #untag(row: BookRow): Promise<void> {
    const tags = toTagRows(row.number, toTitle(row)).map(({ tag }) => tag);
    if (tags.length === 0) return;
    const ofBook = this.#context.db.deleteFrom("book_tags").where("book_number", "=", row.number);
    await ofBook.where("tag", "in", tags).execute();
  }

  /** Queues and loans show the title, and are spared a refresh at every other change to the catalogue. */
  async #refreshReaders(id: string): Promise<void> {
    const { db, refresh } = this.#context;
    const borrowers = db.selectFrom("loans").select("member_id").where("book_id", "=", id);
    const readers = await db
      .selectFrom("queue_entries")
      .select("member_id")
      .where("book_id", "=", id)
      .union(borrowers.where("returned_at", "is", null))
      .execute();
    for (const { member_id } of readers) refresh({ user: member_id });
  }
}
