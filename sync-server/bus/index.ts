export type { EraseOptions } from "./admin/erase-user.ts";
export type { ErrorEntry, ErrorQueue } from "./admin/error-queue.ts";
export type { ClientInfo } from "./admin/list-clients.ts";
export type { ServerStats } from "./admin/stats.ts";
export type { BusServer } from "./bus-server.ts";
export { createServer } from "./create-server.ts";
export { type DrizzleProxy, drizzleProxy } from "./drizzle-proxy.ts";
export type { StoredFile } from "./files/read-file.ts";
export { type NodeHandler, nodeHandler } from "./http/node-handler.ts";
export { nodeRequestOf } from "./http/node-request.ts";
export type {
  AppTypes,
  CommandContext,
  Due,
  PerformContext,
  QueryContext,
  Sending,
  SessionContext,
  WorkContext,
} from "./runtime/context.ts";
export type {
  Dependency,
  Handler,
  Handlers,
  SagaContext,
  SagaSteps,
  Scopes,
  SupplyOptions,
} from "./runtime/handlers.ts";
export { defineHandlers } from "./runtime/handlers.ts";
export type { Access, BatchInfo, FileOptions, Hooks, ServerOptions, Settings } from "./runtime/options.ts";
export { openPostgres } from "./storage/open-postgres.ts";
export { openSqlite } from "./storage/open-sqlite.ts";
export { isPostgres } from "./storage/postgres.ts";
export { postgresWakeups } from "./streams/postgres-wakeups.ts";
export type { Wakeups } from "./streams/wakeups.ts";
