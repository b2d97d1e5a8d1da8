import type { ExpressionBuilder, ExpressionWrapper, SqlBool } from "kysely";
import type { BatchRef, Outcome } from "../../../shared/bus/protocol/wire.ts";
import { refusalOf } from "../runtime/refusals.ts";
import { ACCEPTED } from "../runtime/try-result.ts";
import { selectForEach } from "../storage/select-for-each.ts";
import type { BusDb, BusTables } from "../storage/tables.ts";

export function encodeOutcome(outcome: Outcome): string | null {
  return outcome.status === "accepted" && !outcome.results ? null : JSON.stringify(outcome);
}

function decodeOutcome(refusal: string | null): Outcome {
  if (refusal === null) return ACCEPTED;
  const { byOperator: _, ...stored } = JSON.parse(refusal) as Outcome & { byOperator?: true };
  if (stored.status === "accepted") return stored;
  // An earlier release stored a code as it was given.
  return { ...stored, ...refusalOf({ code: stored.code, message: stored.reason }) };
}

function isByOperator(refusal: string | null): boolean {
  return refusal !== null && "byOperator" in JSON.parse(refusal);
}

// The id is part of the key, because two copies of one browser profile use the same sequence numbers.
export const receiptKey = ({ sequence, id }: BatchRef): string => `${sequence} ${id}`;

/** Some of one client's receipts. */
export interface Receipts {
  /** By `receiptKey`. */
  readonly outcomes: Map<string, Outcome>;
  /** The keys of those that an operator has changed. */
  readonly byOperator: Set<string>;
  /** When each was written, by `receiptKey`. */
  readonly writtenAt: Map<string, number>;
  /** Up to this sequence number, a missing receipt may have been deleted by retention. */
  readonly purgedUpTo: number;
}

interface ReceiptRow {
  purged: number | string | null;
  sequence: number | null;
  id: string | null;
  refusal: string | null;
  created_at: number | string | null;
}

/** A client's receipts with sequence numbers `from` to `to`, both included. */
export interface ReceiptRange {
  client: string;
  from: number;
  to: number;
}

// `max` gives a row even where the client has none, as after a restore under a running node.
const RECEIPTS_IN_RANGE = `select c.purged, r.sequence, r.id, r.refusal, r.created_at
  from (select max(purged) as purged from bus_clients where id = :client) as c
  left join bus_receipts as r on r.client = :client and r.sequence >= :from and r.sequence <= :to`;

const selectReceipts = selectForEach<ReceiptRange, ReceiptRow>(RECEIPTS_IN_RANGE, {
  client: "text",
  from: "bigint",
  to: "bigint",
});

function toReceipts(rows: ReceiptRow[]): Receipts {
  const outcomes = new Map<string, Outcome>();
  const byOperator = new Set<string>();
  const writtenAt = new Map<string, number>();
  for (const row of rows) {
    if (!row.id) continue;
    const key = receiptKey(row as BatchRef);
    outcomes.set(key, decodeOutcome(row.refusal));
    writtenAt.set(key, Number(row.created_at));
    if (isByOperator(row.refusal)) byOperator.add(key);
  }
  return { outcomes, byOperator, writtenAt, purgedUpTo: Number(rows[0]?.purged ?? 0) };
}

export async function readReceipts(db: BusDb, ranges: ReceiptRange[]): Promise<Receipts[]> {
  return (await selectReceipts(db, ranges)).map(toReceipts);
}

type ReceiptFilter = (
  row: ExpressionBuilder<BusTables, "bus_receipts">,
) => ExpressionWrapper<BusTables, "bus_receipts", SqlBool>;

const isReceiptOf =
  (client: string, { sequence, id }: BatchRef): ReceiptFilter =>
  (row) =>
    row.and({ client, sequence, id });

export async function readOutcomes(
  db: BusDb,
  client: string,
  batches: BatchRef[],
): Promise<Receipts["outcomes"]> {
  if (batches.length === 0) return new Map();
  const sequences = batches.map(({ sequence }) => sequence);
  const rows = await db
    .selectFrom("bus_receipts")
    .select(["sequence", "id", "refusal"])
    .where("client", "=", client)
    .where("sequence", "in", sequences)
    .execute();
  return new Map(rows.map((row) => [receiptKey(row as BatchRef), decodeOutcome(row.refusal)]));
}

export async function readOutcome(db: BusDb, client: string, batch: BatchRef): Promise<Outcome | undefined> {
  return (await readOutcomes(db, client, [batch])).get(receiptKey(batch));
}

export async function changeOutcome(
  db: BusDb,
  client: string,
  batch: BatchRef,
  outcome: Outcome,
  { byOperator = false } = {},
): Promise<void> {
  await db
    .updateTable("bus_receipts")
    .set({ refusal: byOperator ? JSON.stringify({ ...outcome, byOperator }) : encodeOutcome(outcome) })
    .where(isReceiptOf(client, batch))
    .execute();
}
