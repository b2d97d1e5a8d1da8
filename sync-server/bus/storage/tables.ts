import type { Kysely } from "kysely";

/** A bigint column. An app's own PostgreSQL pool may give it as text. */
type BigintColumn = number | string;

export interface BusTables {
  /** `schema` is the version, `clock` feeds the timestamp, and `undone_at` is when `undoHistory` last ran. */
  bus_meta: { name: "schema" | "clock" | "undone_at"; value: BigintColumn };
  bus_clients: {
    id: string;
    user_id: string;
    user_agent: string;
    last_seen_at: BigintColumn;
    /** The highest sequence number whose receipt retention has deleted. */
    purged: BigintColumn;
    /** Where the user's stream stood when the client first called. */
    user_cursor: string;
  };
  bus_receipts: {
    client: string;
    sequence: BigintColumn;
    id: string;
    /** The outcome as JSON, or `null` for accepted. An operator's is always JSON, and has `byOperator`. */
    refusal: string | null;
    /** When it sent this batch, the client had the outcome of every batch up to this sequence number. */
    settled: BigintColumn;
    created_at: BigintColumn;
  };
  /** How often each batch has thrown. */
  bus_tries: { client: string; sequence: BigintColumn; id: string; tries: number; created_at: BigintColumn };
  /** The error queue. */
  bus_errors: {
    id: string;
    user_id: string | null;
    /** With `sequence` and `batch_id`, the key of a failed batch's receipt. */
    client: string | null;
    sequence: BigintColumn | null;
    batch_id: string | null;
    payload: string;
    error: string;
    tries: number;
    failed_at: BigintColumn;
  };
  /** The head of each stream. */
  bus_streams: {
    name: string;
    position: BigintColumn;
    token: string;
    previous_token: string;
    /** Changes with every append and every refresh. */
    version: string;
  };
  bus_events: {
    stream: string;
    position: BigintColumn;
    token: string;
    /**
     * The token of the position before. It lets a cursor be checked after retention has deleted its event.
     */
    previous_token: string;
    /** JSON. On a collection's stream it is `null`: one row stands for all the keys of a commit. */
    event: string | null;
    created_at: BigintColumn;
  };
  /** For each key of a collection, the position in its stream at which the row last changed. */
  bus_rows: { stream: string; row_key: string; position: BigintColumn };
  /** The rows that devices were not given, because they could not be loaded or did not fit their schema. */
  bus_bad_rows: { collection: string; row_key: string };
  /** Work that has begun and not ended. A row that outlasts its process shows what was running when that died. */
  bus_running: {
    work: string;
    /** How often it has begun. */
    tries: number;
    /** 1 if it last began with no other suspect running. */
    alone: number;
    began_at: BigintColumn;
  };
  bus_deferred: { id: string; message: string; due_at: BigintColumn; tries: number; saga: string | null };
  bus_sagas: { id: string; state: string };
}

export type BusDb = Kysely<BusTables>;
