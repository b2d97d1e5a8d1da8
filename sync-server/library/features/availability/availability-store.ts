import { chunksOf } from "../../database/chunks.ts";
import type { Context } from "../app.ts";
import { countUnavailable, differingTitles, readUnavailable } from "./stock-count.ts";
import { LinesMoved, lineTopic } from "./waiting-line.ts";

/** Keeps the list of titles that have no copy free. A batch counts each title that it touched once, at its end. */
export class AvailabilityStore {
  readonly #context: Context;
  readonly #toRecount = new Set<string>();
  readonly #movedLines = new Set<string>();

  constructor(context: Context) {
    this.#context = context;
  }

  /** The title is new, or one of its copies, loans or holds has changed. */
  recount(bookId: string): void {
    this.#toRecount.add(bookId);
  }

  /** Someone has joined or left the line for each of these titles, or their standing has changed. */
  noteMovedLines(bookIds: Iterable<string>): void {
    for (const id of bookIds) this.#movedLines.add(id);
  }

  async save(): Promise<void> {
    const toRecount = [...this.#toRecount];
    const movedLines = [...this.#movedLines].filter((id) => !this.#toRecount.has(id));
    this.#toRecount.clear();
    this.#movedLines.clear();
    for (const ids of chunksOf(toRecount)) await this.#saveCounts(ids);
    for (const ids of chunksOf(movedLines)) await this.#announceLines(ids);
  }

  async #saveCounts(ids: string[]): Promise<void> {
    const { db, refresh } = this.#context;
    const [stored, counted] = [await readUnavailable(db, ids), await countUnavailable(db, ids)];
    // Each write is sent to every device, so a row that stays the same is left alone.
    const changed = differingTitles(stored, counted);
    const outdated = changed.filter((id) => stored.has(id));
    const rows = changed.flatMap((id) => counted.get(id) ?? []);
    if (outdated.length > 0)
      await db.deleteFrom("unavailable_titles").where("book_id", "in", outdated).execute();
    if (rows.length > 0) await db.insertInto("unavailable_titles").values(rows).execute();
    for (const id of counted.keys()) refresh({ topic: lineTopic(id) });
  }

  /** After the commit: on PostgreSQL, members who refreshed one title's topic at once would conflict. */
  async #announceLines(ids: string[]): Promise<void> {
    const { db, defer } = this.#context;
    const bookIds = [...(await readUnavailable(db, ids)).keys()].sort();
    if (bookIds.length > 0) defer(LinesMoved({ bookIds }));
  }
}
