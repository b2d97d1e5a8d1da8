export { createClient } from "./create-client.ts";
export type {
  Change,
  Client,
  ClientOptions,
  CollectionState,
  Connection,
  Live,
  QueryState,
  ResultsOf,
  RowChange,
  RowState,
  RowsStatus,
  Sent,
  SubscribeOptions,
  SyncStatus,
  ViewOptions,
  ViewState,
} from "./types.ts";
