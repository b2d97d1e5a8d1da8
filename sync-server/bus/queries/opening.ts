import { RECENT_RECEIPTS } from "../../../shared/bus/protocol/limits.ts";
import type { BatchRef } from "../../../shared/bus/protocol/wire.ts";
import { selectForEach } from "../storage/select-for-each.ts";
import type { BusDb } from "../storage/tables.ts";
import { type Heads, readHeads } from "../streams/heads.ts";

/** What a snapshot reads before any handler runs. */
export interface Opening {
  /** Tells the client which of its batches the responses include, so that it stops predicting those. */
  recent: BatchRef[];
  /** Of the streams that were asked for, and perhaps of others. */
  heads: Heads;
}

interface ClientPlace {
  client: string;
  settled: number;
}

const selectRecent = selectForEach<ClientPlace, BatchRef>(
  `select id, sequence from bus_receipts where client = :client and sequence > :settled
    order by sequence desc limit ${RECENT_RECEIPTS}`,
  { client: "text", settled: "bigint" },
);

/** For all the snapshots that share a transaction. */
export async function readOpenings(
  db: BusDb,
  askers: (ClientPlace & { streams: string[] })[],
): Promise<Opening[]> {
  const heads = await readHeads(
    db,
    askers.flatMap(({ streams }) => streams),
  );
  return (await selectRecent(db, askers)).map((receipts) => {
    const recent = receipts.map(({ id, sequence }) => ({ id, sequence: Number(sequence) }));
    return { recent: recent.sort((a, b) => b.sequence - a.sequence), heads };
  });
}
