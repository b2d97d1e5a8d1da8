import { type Kysely, type SqlBool, sql } from "kysely";
import {
  joinedPairsOf,
  pairsOf,
  slipsAllowedIn,
  suspectsAmong,
} from "../../../../shared/library/search-slips.ts";
import type { Vocabulary } from "../../../../shared/library/search-words.ts";
import { WORD_PAIRS } from "../../database/book-words.ts";
import type { Tables } from "../../database/tables.ts";

function partsOf(word: string): string[] {
  return [...word].flatMap((_, start) =>
    [...word.slice(start)].map((_, more) => word.slice(start, start + more + 1)),
  );
}

/** As much of the catalogue's vocabulary as `nearReadingsOf` reads for these words. */
export async function nearbyWords(db: Kysely<Tables>, words: readonly string[]): Promise<Vocabulary> {
  const vocabulary: Vocabulary = new Map();
  const all = db.selectFrom("book_words").select(["word", "titles"]);
  const read = async (query: typeof all): Promise<void> => {
    for (const { word, titles } of await query.execute()) vocabulary.set(word, titles);
  };

  await read(all.where("word", "in", [...new Set([...words, ...joinedPairsOf(words)])]));
  for (const suspect of suspectsAmong(words, vocabulary)) {
    const pairs = sql.join(pairsOf(suspect));
    const sharesPair = WORD_PAIRS.map((pair) => sql`${sql.raw(pair)} in (${pairs})`);
    // Each letter that a word lacks is a slip.
    const lacking = [...new Set(suspect)].map(
      (letter) => sql`case when word like ${`%${letter}%`} then 0 else 1 end`,
    );
    await read(
      all
        .where(sql<SqlBool>`(${sql.join(sharesPair, sql` or `)})`)
        .where(sql<SqlBool>`${sql.join(lacking, sql` + `)} <= ${sql.lit(slipsAllowedIn(suspect))}`),
    );
    if (!vocabulary.has(suspect)) await read(all.where("word", "in", [...new Set(partsOf(suspect))]));
  }
  return vocabulary;
}
