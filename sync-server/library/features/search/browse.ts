import { type Expression, type Kysely, type SqlBool, sql } from "kysely";
import { MOST_SUBJECTS_OFFERED, type Search } from "../../../../shared/library/search.ts";
import type { Tables } from "../../database/tables.ts";
import { type Tag, tagsOf } from "../catalogue/book-rows.ts";
import type { Narrowing } from "./search.ts";

const HAS_FREE_COPY = sql<SqlBool>`not exists
  (select 1 from unavailable_titles where unavailable_titles.book_id = books.id)`;

const tagsFor = (author: string, subjects: string[]): Tag[] =>
  tagsOf({ id: "", title: "", author, subjects });

/** A label with no letter or digit has no tag, and so no books. */
function isTagged([tag]: Tag[]): Expression<SqlBool> {
  return sql`books.number in (select book_number from book_tags where tag = ${tag?.key ?? ""})`;
}

export function narrowingOf({ subject, author, available, newest }: Search): Narrowing {
  const conditions = [
    ...(subject ? [isTagged(tagsFor("", [subject]))] : []),
    ...(author ? [isTagged(tagsFor(author, []))] : []),
    ...(available ? [HAS_FREE_COPY] : []),
  ];
  const where = conditions.length > 0 ? sql<SqlBool>`(${sql.join(conditions, sql` and `)})` : undefined;
  return { where, newestFirst: newest };
}

/** The subjects with the most titles, each as the first of its titles spells it. */
export async function commonSubjects(db: Kysely<Tables>): Promise<string[]> {
  const common = db
    .selectFrom("book_tags")
    .select((eb) => ["tag", eb.fn.min("book_number").as("first")])
    // The keys of subjects, as a range that the index serves: "!" is the character after the space.
    .where("tag", ">", "subject ")
    .where("tag", "<", "subject!")
    .groupBy("tag")
    .orderBy((eb) => eb.fn.countAll(), "desc")
    .orderBy("tag")
    .limit(MOST_SUBJECTS_OFFERED);
  const rows = await db
    .selectFrom(common.as("common"))
    .innerJoin("books", "books.number", "common.first")
    .select(["common.tag", "books.subjects"])
    .orderBy("common.tag")
    .execute();
  return rows.flatMap(
    ({ tag, subjects }) => tagsFor("", JSON.parse(subjects)).find(({ key }) => key === tag)?.label ?? [],
  );
}
