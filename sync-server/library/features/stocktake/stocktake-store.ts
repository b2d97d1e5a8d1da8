import { deferred, Rejection } from "../../../../shared/bus/index.ts";
import type { ShelfScan, Stocktake } from "../../../../shared/library/stocktake.ts";
import type { StocktakeRow } from "../../database/rows/lending.ts";
import type { Context } from "../app.ts";
import { isClosedBy, needsMoreTime, SCANS_KEPT_MS, started } from "./stocktake-period.ts";

/** Does nothing where the scans have since been given more time. */
export const ClearShelfScans = deferred("ClearShelfScans");

export class StocktakeStore {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  async latest(): Promise<Stocktake | undefined> {
    const row = await this.#load();
    if (!row) return undefined;
    return {
      startedAt: row.started_at,
      ...(row.closed_at !== null && { closedAt: row.closed_at }),
      ...(row.cleared === 1 && { cleared: true }),
    };
  }

  async scans(ids: string[]): Promise<ShelfScan[]> {
    const rows = await this.#context.db
      .selectFrom("shelf_scans")
      .selectAll()
      .where("id", "in", ids)
      .execute();
    return rows.map(({ scanned_at, late, reshelved, ...scan }) => ({
      ...scan,
      at: scanned_at,
      ...(late === 1 && { late: true }),
      ...(reshelved === 1 && { reshelved: true }),
    }));
  }

  async start(at: number): Promise<void> {
    await this.#save(started(await this.#load(), Math.round(at)));
  }

  async close(shownStart: number, at: number): Promise<void> {
    const latest = await this.#load();
    if (!latest || !isClosedBy(latest, shownStart)) return;
    await this.#deleteScansBefore(latest.started_at);
    await this.#keepScans({ ...latest, closed_at: Math.max(Math.round(at), latest.started_at) });
  }

  /** Takes a scan whatever has become of its stocktake, since it may show a copy that was given up for lost. */
  async record({ id, barcode, shelf }: Omit<ShelfScan, "at">, at: number): Promise<void> {
    if (await this.#isCard(barcode)) {
      throw new Rejection("That was a member's card, not a book, so it was not counted.", "not-a-book");
    }
    const latest = await this.#load();
    const isLate = latest !== undefined && latest.closed_at !== null;
    if (!latest) await this.start(at);
    else if (isLate && needsMoreTime(latest, this.#context.now)) await this.#keepScans(latest);
    await this.#context.db
      .insertInto("shelf_scans")
      .values({ id, barcode, shelf, scanned_at: Math.round(at), late: isLate ? 1 : 0, reshelved: 0 })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }

  async undo(id: string): Promise<void> {
    await this.#context.db.deleteFrom("shelf_scans").where("id", "=", id).execute();
  }

  async markReshelved(id: string): Promise<void> {
    await this.#context.db.updateTable("shelf_scans").set({ reshelved: 1 }).where("id", "=", id).execute();
  }

  /** Deletes all scans but those of a stocktake that is still open, which takes them off every device. */
  async clearIfDue(): Promise<void> {
    const latest = await this.#load();
    if (!latest || (latest.clear_at ?? Infinity) > this.#context.now) return;
    const isOpen = latest.closed_at === null;
    await this.#deleteScansBefore(isOpen ? latest.started_at : Number.MAX_SAFE_INTEGER);
    await this.#save({ ...latest, clear_at: null, cleared: isOpen ? 0 : 1 });
  }

  /** The phone may not have heard of the member yet. */
  async #isCard(code: string): Promise<boolean> {
    const { db } = this.#context;
    if (await db.selectFrom("copies").select("barcode").where("barcode", "=", code).executeTakeFirst()) {
      return false;
    }
    const cards = db.selectFrom("members").select("card").where("card", "=", code);
    const formerCards = db.selectFrom("former_cards").select("card").where("card", "=", code);
    return (await cards.union(formerCards).executeTakeFirst()) !== undefined;
  }

  async #keepScans(latest: StocktakeRow): Promise<void> {
    const until = this.#context.now + SCANS_KEPT_MS;
    await this.#save({ ...latest, clear_at: until });
    this.#context.defer(ClearShelfScans(), { at: until });
  }

  async #deleteScansBefore(time: number): Promise<void> {
    await this.#context.db.deleteFrom("shelf_scans").where("scanned_at", "<", time).execute();
  }

  #load(): Promise<StocktakeRow | undefined> {
    return this.#context.db.selectFrom("stocktakes").selectAll().executeTakeFirst();
  }

  async #save(row: StocktakeRow): Promise<void> {
    const { id: _id, ...columns } = row;
    await this.#context.db
      .insertInto("stocktakes")
      .values(row)
      .onConflict((conflict) => conflict.column("id").doUpdateSet(columns))
      .execute();
  }
}
