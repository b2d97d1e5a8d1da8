import { runGuarded } from "./run-guarded.ts";

/** Says what the bus is doing, for an app's developer. `detail` is the error, where there is one. */
export type DebugLog = (message: string, detail?: unknown) => void;

export const NO_LOG: DebugLog = () => {};

/** The app's log, if it gave one, made safe to call from anywhere. */
export function guardLog(log: DebugLog | undefined): DebugLog {
  return log ? (...entry) => runGuarded(() => log(...entry)) : NO_LOG;
}
