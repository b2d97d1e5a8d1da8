import type { Runtime } from "../runtime/runtime.ts";

export interface ServerStats {
  /** On this node. */
  heldPolls: number;
  errorQueue: number;
  deferred: number;
  /** How long the most overdue deferred message has been due. */
  overdueMs: number;
}

export async function readStats(
  { transactions: { db }, clock }: Runtime,
  heldPolls: number,
): Promise<ServerStats> {
  const errors = await db
    .selectFrom("bus_errors")
    .select((row) => row.fn.countAll().as("count"))
    .executeTakeFirstOrThrow();
  const deferred = await db
    .selectFrom("bus_deferred")
    .select((row) => [row.fn.countAll().as("count"), row.fn.min("due_at").as("due")])
    .executeTakeFirstOrThrow();
  const overdueMs = deferred.due === null ? 0 : Math.max(0, clock.now() - Number(deferred.due));
  return { heldPolls, errorQueue: Number(errors.count), deferred: Number(deferred.count), overdueMs };
}
