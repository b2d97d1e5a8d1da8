export type { CommandState } from "../bindings/command-state.ts";
export type { ShownFile } from "../bindings/shown-file.ts";
export { useChanges, useCollection, useEvent, useQuery, useRow, useSyncStatus, useView } from "./hooks.ts";
export { BusProvider, useClient } from "./provider.ts";
export { useCommand } from "./use-command.ts";
export { useFile } from "./use-file.ts";
