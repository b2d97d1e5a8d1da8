import { type Conflict, Conflicts } from "../../../../shared/library/conflicts.ts";
import type { ConflictRow } from "../../database/rows/lending.ts";
import type { Context } from "../app.ts";
import { derivedId } from "../derived-id.ts";

export type NewConflict = Pick<ConflictRow, "kind" | "cause" | "text"> &
  Partial<Omit<ConflictRow, "id" | "resolved">>;

/** A resolved conflict is kept while its facts stand, so that they do not raise it again. */
export class ConflictStore {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  async list(ids: string[]): Promise<Conflict[]> {
    const { db } = this.#context;
    const rows = await db
      .selectFrom("conflicts")
      .selectAll()
      .where("id", "in", ids)
      .where("resolved", "=", 0)
      .execute();
    const loanIds = rows.flatMap((row) => [row.earlier_loan_id ?? [], row.later_loan_id ?? []].flat());
    const lent = db.selectFrom("loans").select(["id", "member_id as memberId", "lent_at as lentAt"]);
    const loans =
      loanIds.length > 0 ? await lent.where("id", "in", loanIds).orderBy("lent_at").execute() : [];
    return rows.map((row) => ({
      id: row.id,
      kind: row.kind,
      at: row.happened_at,
      text: row.text,
      barcode: row.barcode ?? undefined,
      bookId: row.book_id ?? undefined,
      memberId: row.member_id ?? undefined,
      loans: loans.filter(({ id }) => id === row.earlier_loan_id || id === row.later_loan_id),
    }));
  }

  /** Lists it anew, in place of any earlier one with that cause. */
  async raise(conflict: NewConflict): Promise<void> {
    const { db, now } = this.#context;
    await this.settle(conflict.kind, conflict.cause);
    const id = derivedId(conflict.kind, conflict.cause);
    const cause = `${conflict.kind}:${conflict.cause}`;
    await db
      .insertInto("conflicts")
      .values({ happened_at: now, ...conflict, id, cause, resolved: 0 })
      .execute();
  }

  /** Later news has explained it. */
  async settle(kind: Conflict["kind"], cause: string): Promise<void> {
    await this.#delete({ cause: `${kind}:${cause}` });
  }

  /** Makes `clashes` the copy's only `lent-twice` conflicts, leaving alone those that are known. */
  async setClashes(barcode: string, clashes: NewConflict[]): Promise<void> {
    const ofCopy = this.#context.db.selectFrom("conflicts").select("cause").where("barcode", "=", barcode);
    const known = new Set(
      (await ofCopy.where("kind", "=", "lent-twice").execute()).map(({ cause }) => cause),
    );
    for (const clash of clashes) {
      if (!known.delete(`lent-twice:${clash.cause}`)) await this.raise(clash);
    }
    for (const cause of known) await this.#delete({ cause });
  }

  /** Gives `undefined` where someone else has seen to it. */
  resolve(id: string): Promise<ConflictRow | undefined> {
    const open = this.#context.db.updateTable("conflicts").where("id", "=", id).where("resolved", "=", 0);
    return open.set({ resolved: 1 }).returningAll().executeTakeFirst();
  }

  /** Takes a member who is being erased out of every conflict. */
  async forget(memberId: string): Promise<void> {
    await this.#delete({ member_id: memberId });
    await this.#touchThoseOverLoans(memberId);
  }

  /** Has the conflicts that name one member name another. Call it before the loans move. */
  async move(from: string, to: string): Promise<void> {
    const { db } = this.#context;
    const overLimit = db.selectFrom("conflicts").select(["text", "happened_at"]).where("resolved", "=", 0);
    const open = await overLimit.where("cause", "=", `over-limit:${from}`).executeTakeFirst();
    // Its cause is the member's id, by which a return will look for it.
    await this.settle("over-limit", from);
    if (open) await this.raise({ ...open, kind: "over-limit", cause: to, member_id: to });
    await db.updateTable("conflicts").set({ member_id: to }).where("member_id", "=", from).execute();
    await this.#touchThoseOverLoans(from);
  }

  /** Gives the barcodes of the copies that were lent twice, once to this member. */
  async clashingCopies(memberId: string): Promise<string[]> {
    return (await this.#overLoansOf(memberId)).flatMap(({ barcode }) => barcode ?? []);
  }

  /** These show the member through their loans, and a write to `loans` is no change to `conflicts`. */
  async #touchThoseOverLoans(memberId: string): Promise<void> {
    for (const { id } of await this.#overLoansOf(memberId)) this.#context.changed(Conflicts, [id]);
  }

  #overLoansOf(memberId: string): Promise<Pick<ConflictRow, "id" | "barcode">[]> {
    const { db } = this.#context;
    const loans = db.selectFrom("loans").select("id").where("member_id", "=", memberId);
    return db
      .selectFrom("conflicts")
      .select(["id", "barcode"])
      .where((eb) => eb("earlier_loan_id", "in", loans).or("later_loan_id", "in", loans))
      .execute();
  }

  async #delete(match: Partial<ConflictRow>): Promise<void> {
    await this.#context.db
      .deleteFrom("conflicts")
      .where((eb) => eb.and(match))
      .execute();
  }
}
