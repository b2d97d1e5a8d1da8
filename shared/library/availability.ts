import * as v from "valibot";
import { collection, query } from "../bus/index.ts";
import { Id } from "./fields.ts";

/** A title that has no copy free: each is on loan, on hold or out of circulation, or it has none. */
export const UnavailableTitle = v.object({
  id: v.string(),
  /** How many are in circulation. Left out for a title that was added here, until the library has counted. */
  copies: v.optional(v.number()),
  /** The days on which those on loan are due, earliest first. */
  dueOn: v.array(v.string()),
});
export type UnavailableTitle = v.InferOutput<typeof UnavailableTitle>;

/** Most titles are in, and have no row. So a missing row says nothing until the collection is complete. */
export const UnavailableTitles = collection("UnavailableTitles", {
  row: UnavailableTitle,
  key: (title) => title.id,
});

/** How many wait for a title, and the asker's place among them, from 1. It stays live while no copy is free. */
export const WaitingLine = query("WaitingLine", {
  input: v.object({ bookId: Id }),
  response: v.object({ waiting: v.number(), place: v.optional(v.number()) }),
});
