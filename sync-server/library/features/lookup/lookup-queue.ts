import * as v from "valibot";
import { deferred } from "../../../../shared/bus/index.ts";
import type { LookupPaceRow } from "../../database/rows/catalogue.ts";
import type { Context } from "../app.ts";
import type { Session } from "../session.ts";
import { REQUEST_DEADLINE_MS } from "./open-library-client.ts";

/** Makes one request. Only the newest turn counts, so there is one request at a time, however many nodes run. */
export const LookUpNext = deferred("LookUpNext", { input: v.object({ turn: v.number() }) });

/** Open Library allows a client that names no contact one request a second. */
const GAP_MS = 1000;
/** It asks for one search in place of many, and gives each book's subjects, which can be long. */
const ISBNS_PER_SEARCH = 20;
/** After a failure, every title waits up to this long. */
const LONGEST_PAUSE_MS = 60_000;
/** Those that were in the request wait up to this long, so that one which always fails holds up no other. */
const LONGEST_RETRY_MS = 3_600_000;
/** A turn that is this late has been lost, as to the error queue. */
const LOST_AFTER_MS = 600_000;

export type Job =
  | { stage: "details"; titles: { bookId: string; isbn: string }[] }
  | { stage: "cover"; bookId: string; coverId: number };

function backoff(failures: number, longestMs: number): number {
  return Math.min(longestMs, 5000 * 2 ** (failures - 1));
}

/** Says which titles are looked up next, and when. All that it knows is in the database. */
export class LookupQueue {
  readonly #context: Context;
  readonly #session: Session;

  constructor(context: Context, session: Session) {
    this.#context = context;
    this.#session = session;
  }

  /** Sees that a turn is scheduled, if any title waits and the lookup is switched on. */
  async wake(): Promise<void> {
    const pace = await this.#pace();
    const at = await this.#nextTurnAt(pace);
    if (at === null) return;
    const isComing = pace.turn_at !== null && pace.turn_at > this.#context.now - LOST_AFTER_MS;
    if (!isComing || at < (pace.turn_at ?? 0)) await this.#schedule(pace, at);
  }

  /** Gives the request that this turn may make, if any. `end` or `fail` must follow it. */
  async begin(turn: number): Promise<Job | undefined> {
    const { now } = this.#context;
    const pace = await this.#pace();
    if (pace.turn !== turn) return undefined;
    const at = await this.#nextTurnAt(pace);
    const job = at === now ? await this.#dueJob(pace.failures) : undefined;
    // Should this node die, the request has ended by then.
    if (job) await this.#save({ ...pace, turn_at: now, not_before: now + REQUEST_DEADLINE_MS + GAP_MS });
    else await this.#schedule(pace, at);
    return job;
  }

  /** Open Library has answered. The titles in `askAgain` go behind the others. */
  async end(askAgain: string[] = []): Promise<void> {
    await this.#countTry(askAgain, () => 0);
    await this.#continue({ ...(await this.#pace()), failures: 0 }, GAP_MS);
  }

  /** `waitMs` is how long Open Library has asked to be left alone. */
  async fail(job: Job, waitMs = 0): Promise<void> {
    const bookIds = job.stage === "cover" ? [job.bookId] : job.titles.map(({ bookId }) => bookId);
    await this.#countTry(bookIds, (tries) => backoff(tries, LONGEST_RETRY_MS));
    const pace = await this.#pace();
    const failures = pace.failures + 1;
    await this.#continue({ ...pace, failures }, Math.max(waitMs, backoff(failures, LONGEST_PAUSE_MS)));
  }

  async #countTry(bookIds: string[], waitMs: (tries: number) => number): Promise<void> {
    if (bookIds.length === 0) return;
    const { db, now } = this.#context;
    const rows = await db.selectFrom("lookups").selectAll().where("book_id", "in", bookIds).execute();
    for (const { book_id, tries } of rows) {
      const next = { tries: tries + 1, due_at: now + waitMs(tries + 1) };
      await db.updateTable("lookups").set(next).where("book_id", "=", book_id).execute();
    }
  }

  async #continue(pace: LookupPaceRow, pauseMs: number): Promise<void> {
    const paused = { ...pace, not_before: this.#context.now + pauseMs };
    await this.#schedule(paused, await this.#nextTurnAt(paused));
  }

  /** The newest first, so that a volunteer's scan does not wait behind an import. */
  async #dueJob(failures: number): Promise<Job | undefined> {
    const { db, now } = this.#context;
    const due = db
      .selectFrom("lookups")
      .leftJoin("books", "books.id", "lookups.book_id")
      .select(["book_id as bookId", "isbn", "stage", "cover_id as coverId"])
      .where("due_at", "<=", now)
      .orderBy("tries")
      .orderBy("due_at", "desc")
      .orderBy("book_id");
    for (;;) {
      const first = await due.where("stage", "in", ["details", "cover"]).limit(1).executeTakeFirst();
      if (!first) return undefined;
      const { bookId, isbn, stage, coverId } = first;
      if (stage === "cover" && coverId !== null) return { stage, bookId, coverId };
      if (stage === "details" && isbn !== null) break;
      // The title or its ISBN was deleted past the app.
      await this.#session.lookups.forget(bookId);
    }
    const waiting = await due.where("stage", "=", "details").limit(ISBNS_PER_SEARCH).execute();
    // Each failure halves the search, in case one of its ISBNs is the cause.
    const rows = waiting.slice(0, Math.max(1, Math.floor(waiting.length / 2 ** failures)));
    return { stage: "details", titles: rows.flatMap(({ bookId, isbn }) => (isbn ? { bookId, isbn } : [])) };
  }

  async #nextTurnAt(pace: LookupPaceRow): Promise<number | null> {
    const { db, now } = this.#context;
    if (!(await this.#session.settings.get()).isbnLookup) return null;
    const { due } = await db
      .selectFrom("lookups")
      .select((eb) => eb.fn.min<number | null>("due_at").as("due"))
      .where("stage", "in", ["details", "cover"])
      .executeTakeFirstOrThrow();
    return due === null ? null : Math.max(now, due, pace.not_before);
  }

  async #schedule(pace: LookupPaceRow, at: number | null): Promise<void> {
    const turn = pace.turn + 1;
    await this.#save({ ...pace, turn, turn_at: at });
    if (at !== null) this.#context.defer(LookUpNext({ turn }), { at });
  }

  async #pace(): Promise<LookupPaceRow> {
    const pace = await this.#context.db.selectFrom("lookup_pace").selectAll().executeTakeFirst();
    return pace ?? { id: 1, turn: 0, turn_at: null, not_before: 0, failures: 0 };
  }

  async #save(pace: LookupPaceRow): Promise<void> {
    await this.#context.db
      .insertInto("lookup_pace")
      .values(pace)
      .onConflict((conflict) => conflict.column("id").doUpdateSet(pace))
      .execute();
  }
}
