import {
  awaitsDetails,
  Catalogue,
  placeholderTitle,
  type Title,
  type TitleChanges,
} from "../../../../shared/library/catalogue.ts";
import { COVER_TYPE } from "../../../../shared/library/covers.ts";
import { withChanges } from "../../../../shared/library/fields.ts";
import { chunksOf } from "../../database/chunks.ts";
import type { LookupRow } from "../../database/rows/catalogue.ts";
import type { Context } from "../app.ts";
import type { Session } from "../session.ts";
import type { Edition } from "./read-editions.ts";

/** The details that a lookup may fill in, each with the value that clears it. */
const BLANK = { author: "", year: null, publisher: "", subjects: [], description: "" } satisfies TitleChanges;
const DETAILS = ["title", "author", "year", "publisher", "subjects", "description"] as const;

/** Among a lookup's typed fields, it says that the title was in the catalogue before it took its placeholder. */
const RENAMED = "(renamed)";

type Lookup = Omit<LookupRow, "typed"> & { typed: ReadonlySet<string> };

function without(changes: TitleChanges, fields: ReadonlySet<string>): TitleChanges {
  return Object.fromEntries(Object.entries(changes).filter(([field]) => !fields.has(field)));
}

/** Decides what a lookup may write to a title: nothing that a person has set or cleared, whichever comes first. */
export class LookupStore {
  readonly #context: Context;
  readonly #session: Session;

  constructor(context: Context, session: Session) {
    this.#context = context;
    this.#session = session;
  }

  /** Has titles filled in from their ISBNs. Call it in the transaction that adds them under `placeholderTitle`. */
  async request(bookIds: readonly string[]): Promise<void> {
    if (bookIds.length === 0) return;
    for (const some of chunksOf(bookIds)) {
      await this.#context.db
        .insertInto("lookups")
        .values(some.map((book_id) => ({ book_id, typed: "[]", ...this.#waiting("details") })))
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    }
    await this.#session.lookupQueue.wake();
  }

  /** Notes a person's edit, and gives the changes to make for it. */
  async noteEdit(title: Title, edit: TitleChanges): Promise<TitleChanges> {
    const lookup = await this.#find(title.id);
    const isbn = edit.isbn ?? title.isbn ?? "";
    const isPlaceholder = awaitsDetails({ title: edit.title ?? "", isbn });
    if (!lookup) {
      if (!isPlaceholder) return edit;
      await this.request([title.id]);
      await this.#update(title.id, { typed: JSON.stringify([RENAMED]) });
      return edit;
    }
    const changes = withChanges<TitleChanges>({}, isPlaceholder ? { ...edit, title: undefined } : edit);
    const typed = new Set([...lookup.typed, ...Object.keys(changes)]);
    await this.#update(title.id, { typed: JSON.stringify([...typed]) });
    if (isbn === (title.isbn ?? "")) return changes;

    // An edit that carries the placeholder was made before its author saw the old ISBN's details.
    const wasFilled = lookup.stage === "cover" || lookup.stage === "ended";
    if (isbn === "" || (wasFilled && !isPlaceholder)) {
      await this.#update(title.id, { stage: "ended" });
      return changes;
    }
    await this.#update(title.id, this.#waiting("details"));
    await this.#session.lookupQueue.wake();
    const cleared = wasFilled ? BLANK : {};
    if (wasFilled && !typed.has("cover")) await this.#session.books.writeCover(title.id, null);
    return { ...without({ ...cleared, title: placeholderTitle(isbn) }, typed), ...changes };
  }

  /** Notes that a person has set or removed the cover. */
  async noteCover(bookId: string): Promise<void> {
    const lookup = await this.#find(bookId);
    if (!lookup) return;
    const typed = JSON.stringify([...new Set([...lookup.typed, "cover"])]);
    await this.#update(bookId, { typed, stage: lookup.stage === "cover" ? "ended" : lookup.stage });
  }

  /** Whether the title was added by its ISBN, and has no copy, no loan and no place in a queue. */
  async isUnusedScan(bookId: string): Promise<boolean> {
    for (const table of ["copies", "loans", "queue_entries"] as const) {
      const uses = this.#context.db.selectFrom(table).select("book_id").where("book_id", "=", bookId);
      if (await uses.limit(1).executeTakeFirst()) return false;
    }
    return (await this.#find(bookId))?.typed.has(RENAMED) === false;
  }

  /** Whether the title was added by its ISBN alone, and no person has given it a detail since. */
  async isAllLookedUp(bookId: string): Promise<boolean> {
    return (await this.#find(bookId))?.typed.size === 0;
  }

  async forget(bookId: string): Promise<void> {
    await this.#context.db.deleteFrom("lookups").where("book_id", "=", bookId).execute();
  }

  /** With no `edition`, Open Library does not know the ISBN. Does nothing where the title no longer waits for it. */
  async fillDetails(bookId: string, isbn: string, edition: Edition | undefined): Promise<void> {
    const lookup = await this.#find(bookId);
    const [title] = await this.#session.books.titles([bookId]);
    if (lookup?.stage !== "details" || title?.isbn !== isbn) return;
    if (!edition) {
      await this.#update(bookId, { stage: "not-found" });
      return this.#context.changed(Catalogue, [bookId]);
    }
    // What the title was added with, or was given past the app, is a person's too.
    const isGiven = (field: keyof Title): boolean =>
      field === "title" ? !awaitsDetails(title) : (title[field] ?? "") !== "";
    const typed = new Set([...lookup.typed, ...[...DETAILS, "cover" as const].filter(isGiven)]);
    await this.#session.books.write(bookId, without(edition.details, typed));
    const { coverId } = edition;
    await this.#update(bookId, {
      typed: JSON.stringify([...typed]),
      ...(coverId && !typed.has("cover")
        ? { ...this.#waiting("cover"), cover_id: coverId }
        : { stage: "ended" }),
    });
  }

  /** With no `jpeg`, there is no cover to be had. */
  async fillCover(bookId: string, coverId: number, jpeg: Uint8Array | undefined): Promise<void> {
    const lookup = await this.#find(bookId);
    if (lookup?.stage !== "cover" || lookup.cover_id !== coverId) return;
    await this.#update(bookId, { stage: "ended" });
    const [title] = await this.#session.books.titles([bookId]);
    if (!jpeg || !title || title.cover) return;
    await this.#session.books.writeCover(bookId, this.#context.storeFile(jpeg, { type: COVER_TYPE }));
  }

  #waiting(stage: "details" | "cover"): Omit<LookupRow, "book_id" | "typed"> {
    return { stage, cover_id: null, tries: 0, due_at: this.#context.now };
  }

  async #find(bookId: string): Promise<Lookup | undefined> {
    const lookups = this.#context.db.selectFrom("lookups").selectAll();
    const row = await lookups.where("book_id", "=", bookId).executeTakeFirst();
    return row && { ...row, typed: new Set(JSON.parse(row.typed)) };
  }

  async #update(bookId: string, changes: Partial<LookupRow>): Promise<void> {
    await this.#context.db.updateTable("lookups").set(changes).where("book_id", "=", bookId).execute();
  }
}
