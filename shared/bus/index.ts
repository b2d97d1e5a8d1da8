export { InvalidMessage, Rejection } from "./errors.ts";
export type {
  Collection,
  Command,
  CommandType,
  Declaration,
  DeferredType,
  EventType,
  Message,
  Origin,
  Query,
  QueryType,
} from "./messages/declarations.ts";
export { collection, command, deferred, event, query } from "./messages/declarations.ts";
export type { Affected, Prediction } from "./messages/predictions.ts";
export { predict, predictAll, predictRow } from "./messages/predictions.ts";
export type { Messages } from "./messages/registry.ts";
export type { FileInfo } from "./protocol/files.ts";
export { LIMITS } from "./protocol/limits.ts";
export type { Outcome, Refusal } from "./protocol/wire.ts";
