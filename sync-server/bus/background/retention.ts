import { sql } from "kysely";
import type { Runtime } from "../runtime/runtime.ts";
import type { BusDb } from "../storage/tables.ts";

const PER_STATEMENT = 2000;
const CLIENTS_PER_STEP = 200;

/** Deletes the old receipts whose outcomes the client has confirmed, but none in the error queue. */
async function purgeReceipts(db: BusDb, client: string, before: number): Promise<boolean> {
  const own = db.selectFrom("bus_receipts").where("client", "=", client);
  const newest = await own.select("settled").orderBy("sequence", "desc").limit(1).executeTakeFirst();
  const purgeable = sql<boolean>`created_at < ${before} and not exists (
    select 1 from bus_errors e where e.client = bus_receipts.client and e.sequence = bus_receipts.sequence)`;
  const rows = await own
    .select("sequence")
    .where("sequence", "<=", newest?.settled ?? 0)
    .where(purgeable)
    .orderBy("sequence")
    .limit(PER_STATEMENT)
    .execute();
  const upTo = rows.at(-1)?.sequence;
  if (upTo === undefined) return false;
  await db
    .updateTable("bus_clients")
    .set({ purged: upTo })
    .where("id", "=", client)
    .where("purged", "<", upTo)
    .execute();
  await db
    .deleteFrom("bus_receipts")
    .where("client", "=", client)
    .where("sequence", "<=", upTo)
    .where(purgeable)
    .execute();
  return rows.length === PER_STATEMENT;
}

/** One pass of retention. It yields between short steps, so that it never stalls the server. */
export async function* purge({ transactions, settings, clock }: Runtime): AsyncGenerator<void> {
  const { db, write } = transactions;
  const eventsBefore = Math.floor(clock.now() - settings.streamRetentionMs);
  const receiptsBefore = Math.floor(clock.now() - settings.receiptRetentionMs);

  for (let deleted = PER_STATEMENT; deleted === PER_STATEMENT; yield) {
    const { numAffectedRows } = await sql`delete from bus_events where (stream, position) in (
      select stream, position from bus_events where created_at < ${eventsBefore} limit ${PER_STATEMENT})`.execute(
      db,
    );
    deleted = Number(numAffectedRows);
  }
  await db.deleteFrom("bus_tries").where("created_at", "<", receiptsBefore).execute();

  for (let after: string | undefined = ""; after !== undefined; yield) {
    const clients: { id: string; oldest: number | null }[] = await db
      .selectFrom("bus_clients")
      .select("id")
      .select(
        sql<number | null>`(select created_at from bus_receipts where client = bus_clients.id
          order by sequence limit 1)`.as("oldest"),
      )
      .where("id", ">", after)
      .orderBy("id")
      .limit(CLIENTS_PER_STEP)
      .execute();
    for (const { id, oldest } of clients) {
      if (oldest === null || Number(oldest) >= receiptsBefore) continue;
      while (await write((transaction) => purgeReceipts(transaction.db, id, receiptsBefore))) yield;
    }
    after = clients.length === CLIENTS_PER_STEP ? clients.at(-1)?.id : undefined;
  }
}
