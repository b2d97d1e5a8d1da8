export { useChanges, useCollection, useEvent, useQuery, useRow, useSyncStatus, useView } from "./hooks.ts";
export { BusProvider, useClient } from "./provider.ts";
export { type CommandState, useCommand } from "./use-command.ts";
export { type ShownFile, useFile } from "./use-file.ts";
