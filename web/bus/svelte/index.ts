export type { CommandState } from "../bindings/command-state.ts";
export type { ShownFile } from "../bindings/shown-file.ts";
export { setClient, useClient } from "./context.ts";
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
} from "./stores.ts";
