import type { Kysely } from "kysely";
import type { BusServer } from "../../../bus/index.ts";
import { chunksOf } from "../../database/chunks.ts";
import type { Tables } from "../../database/tables.ts";
import type { LibraryApp } from "../app.ts";
import { countUnavailable, differingTitles, readUnavailable } from "./stock-count.ts";

/** Counts what the list has missed: the work of a release that kept none, or of another program. */
export async function catchUpAvailability(db: Kysely<Tables>, server: BusServer<LibraryApp>): Promise<void> {
  // Outside a transaction, where reading every title would conflict with each loan that another node makes.
  const suspects = differingTitles(await readUnavailable(db), await countUnavailable(db));
  for (const ids of chunksOf(suspects)) {
    await server.transact(({ session }) => {
      for (const id of ids) session.availability.recount(id);
    });
  }
}
