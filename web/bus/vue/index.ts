export type { CommandState } from "../bindings/command-state.ts";
export type { ShownFile } from "../bindings/shown-file.ts";
export {
  useChanges,
  useCollection,
  useCommand,
  useEvent,
  useFile,
  useQuery,
  useRow,
  useSyncStatus,
  useView,
} from "./composables.ts";
export { clientKey, useClient } from "./use-live.ts";
