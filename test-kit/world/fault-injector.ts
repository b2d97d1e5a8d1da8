/**
 * A step that can be slow or fail: a transaction on a device's store, a message from a tab to its worker,
 * a message back to the tab, or an SQL statement on the server.
 */
type Step = "store" | "toWorker" | "toTab" | "statement";

/** Decides, step by step, what goes wrong inside a device or a server. */
export interface FaultInjector {
  /** How long this step waits before it happens. */
  delayMs(step: Step): number;
  /** A browser may delay a message to the worker, but does not lose it. */
  fails(step: Exclude<Step, "toWorker">): boolean;
}

export const NO_FAULTS: FaultInjector = { delayMs: () => 0, fails: () => false };
