import type { Kysely } from "kysely";
import type { Movement, Stocktake } from "../../../../shared/library/stocktake.ts";
import type { Tables } from "../../database/tables.ts";

/** A check-in that ends no loan changes no collection, and yet shows that the copy is there. */
export const RETURNS_TOPIC = "returns";

export async function readMovements(
  db: Kysely<Tables>,
  stocktake: Stocktake | undefined,
): Promise<Movement[]> {
  if (!stocktake) return [];
  const loans = db.selectFrom("loans").select(["loans.barcode", "lent_at as at"]).where("voided", "=", 0);
  const lent = await loans
    .innerJoin("copies", "copies.barcode", "loans.barcode")
    .where("state", "=", "lost")
    .execute();
  const handled: { barcode: string; at: number | null }[] = [];

  if (!stocktake.cleared) {
    const { startedAt } = stocktake;
    for (const loan of await loans.where("lent_at", ">", startedAt).execute()) lent.push(loan);
    const copies = db.selectFrom("copies").select("barcode");
    for (const rows of [
      db.selectFrom("returns").select(["barcode", "returned_at as at"]).where("returned_at", ">", startedAt),
      copies.select("added_at as at").where("added_at", ">", startedAt),
      copies.select("state_at as at").where("state_at", ">", startedAt).where("state", "is", null),
    ]) {
      for (const row of await rows.execute()) handled.push(row);
    }
  }

  const movements = new Map<string, Movement>();
  for (const { barcode, at } of lent.sort((a, b) => a.at - b.at)) {
    movements.set(barcode, { barcode, at, lentAt: at });
  }
  for (const { barcode, at } of handled) {
    const known = movements.get(barcode);
    movements.set(barcode, { ...known, barcode, at: Math.max(known?.at ?? 0, at ?? 0) });
  }
  // A steady order keeps the patch to each device small.
  return [...movements.values()].sort((a, b) => (a.barcode < b.barcode ? -1 : 1));
}
