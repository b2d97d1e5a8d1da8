import { type Kysely, sql } from "kysely";
import type { Title } from "../../../../shared/library/catalogue.ts";
import type { Tables } from "../../database/tables.ts";
import { type Tag, tagsOf } from "../catalogue/book-rows.ts";

// Each source reads a bounded number of rows, so the cost does not grow with the library.

/** One reason to recommend a book. A book's leads add up. */
export interface Lead {
  bookId: string;
  weight: number;
  reason: string;
}

const MOST_TAGS = 16;
const WEIGHTS = { author: 3, neighbour: 2, subject: 1, popular: 0.1 };

/** Books that share an author or a subject with those that the member likes. */
export async function similarBooks(db: Kysely<Tables>, liked: Title[], perTag: number): Promise<Lead[]> {
  const tags = new Map<string, Tag & { weight: number }>();
  for (const tag of liked.flatMap(tagsOf)) {
    tags.set(tag.key, { ...tag, weight: WEIGHTS[tag.kind] + (tags.get(tag.key)?.weight ?? 0) });
  }
  const strongest = [...tags.values()].sort((a, b) => b.weight - a.weight).slice(0, MOST_TAGS);
  if (strongest.length === 0) return [];

  const samples = strongest.map(
    ({ key }) => sql`select * from (select tag, book_number from book_tags where tag = ${key}
      order by book_number limit ${perTag}) as sample`,
  );
  const { rows } = await sql<{ tag: string; id: string }>`select tag, books.id
    from (${sql.join(samples, sql` union all `)}) as tagged join books on books.number = book_number
    order by book_number, tag`.execute(db);
  return rows.flatMap(({ tag: key, id }) => {
    const tag = tags.get(key);
    if (!tag) return [];
    const reason = tag.kind === "author" ? `More by ${tag.label}` : `More in ${tag.label}`;
    return { bookId: id, weight: tag.weight, reason };
  });
}

/** What others queue, who have queued one of the books that the member likes. */
export async function neighboursBooks(db: Kysely<Tables>, memberId: string, liked: Title[]): Promise<Lead[]> {
  if (liked.length === 0) return [];
  const neighbours = db
    .selectFrom("queue_entries")
    .select("member_id")
    .where(
      "book_id",
      "in",
      liked.map(({ id }) => id),
    )
    .where("member_id", "!=", memberId)
    .orderBy("book_id")
    .orderBy("added_at")
    .orderBy("member_id")
    .limit(20);
  const entries = await db
    .selectFrom("queue_entries")
    .select("book_id")
    .where("member_id", "in", neighbours)
    .orderBy("added_at", "desc")
    .orderBy("member_id")
    .orderBy("book_id")
    .limit(200)
    .execute();
  const reason = "Queued by readers like you";
  return entries.map(({ book_id }) => ({ bookId: book_id, weight: WEIGHTS.neighbour, reason }));
}

/** For a member with no history: what has been lent lately, then what is new. */
export async function generalBooks(db: Kysely<Tables>, count: number): Promise<Lead[]> {
  const lent = await db
    .selectFrom("loans")
    .innerJoin("books", "books.id", "loans.book_id")
    .select("books.id")
    .orderBy("lent_at", "desc")
    .orderBy("loans.id")
    .limit(100)
    .execute();
  const newest = await db.selectFrom("books").select("id").orderBy("number", "desc").limit(count).execute();
  return [
    ...lent.map(({ id }) => ({ bookId: id, weight: WEIGHTS.popular, reason: "Borrowed lately" })),
    ...newest.map(({ id }) => ({ bookId: id, weight: 0, reason: "New to the library" })),
  ];
}
