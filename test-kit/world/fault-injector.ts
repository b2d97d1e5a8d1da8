/** What goes wrong inside a device or a server. */
export interface Mishaps {
  /** How many milliseconds this step waits. */
  lag(step: "store" | "call" | "news" | "statement"): number;
  fails(step: "store" | "news" | "statement"): boolean;
}

export const NO_MISHAPS: Mishaps = { lag: () => 0, fails: () => false };
