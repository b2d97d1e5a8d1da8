import type { Expression, Kysely } from "kysely";
import * as v from "valibot";
import { deferred } from "../../../../shared/bus/index.ts";
import type { Tables } from "../../database/tables.ts";
import { lineFor } from "../holds/matching.ts";

/** It never leaves the server. */
export const LinesMoved = deferred("LinesMoved", { input: v.object({ bookIds: v.array(v.string()) }) });

export const lineTopic = (bookId: string): string => `line/${bookId}`;

/** Members who have no room are counted, since they may have it by the time that a copy comes free. */
export async function membersInLine(
  db: Kysely<Tables>,
  bookId: string,
  mayBorrow: Expression<boolean>,
): Promise<string[]> {
  const line = await lineFor(db, bookId, mayBorrow).execute();
  return line.map(({ id }) => id);
}
