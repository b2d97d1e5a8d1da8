import type { BusDb } from "../storage/tables.ts";

export interface ClientInfo {
  id: string;
  user: string;
  userAgent: string;
  /** Exact to a minute. */
  lastSeenAt: number;
}

export async function listClients(
  db: BusDb,
  { limit = 100 }: { limit?: number } = {},
): Promise<ClientInfo[]> {
  const rows = await db
    .selectFrom("bus_clients")
    .selectAll()
    .orderBy("last_seen_at", "desc")
    .orderBy("id")
    .limit(limit)
    .execute();
  return rows.map((row) => ({
    id: row.id,
    user: row.user_id,
    userAgent: row.user_agent,
    lastSeenAt: Number(row.last_seen_at),
  }));
}
