import * as v from "valibot";
import { query } from "../bus/index.ts";
import { Book, TITLE_LIMITS } from "./catalogue.ts";
import { text, wholeNumber } from "./fields.ts";

export const SEARCH_PAGE_SIZE = 20;
export const SEARCH_TEXT_LIMIT = 200;
export const LAST_SEARCH_PAGE = 100_000;
export const MOST_SUBJECTS_OFFERED = 100;

/** Words, and the ways to browse. All that are given apply together. */
export const Search = v.object({
  text: v.pipe(v.string(), v.maxLength(SEARCH_TEXT_LIMIT, `Use at most ${SEARCH_TEXT_LIMIT} characters.`)),
  page: v.optional(wholeNumber(1, LAST_SEARCH_PAGE), 1),
  subject: v.optional(text(TITLE_LIMITS.subject)),
  /** One name, in either order: "Woolf, Virginia" is "Virginia Woolf". */
  author: v.optional(text(TITLE_LIMITS.author)),
  /** Only titles that have a copy free. */
  available: v.optional(v.boolean("This must be true or false.")),
  /** The latest to join the catalogue come first. */
  newest: v.optional(v.boolean("This must be true or false.")),
});
export type Search = v.InferOutput<typeof Search>;

/** By title, author and ISBN. Pages count from 1. With no words, it lists the catalogue by title. */
export const SearchCatalogue = query("SearchCatalogue", {
  input: Search,
  response: v.object({
    books: v.array(Book),
    total: v.number(),
    pages: v.number(),
    /** Nothing matches the words as they were typed. These books match what they may have meant. */
    near: v.optional(v.boolean()),
  }),
});
