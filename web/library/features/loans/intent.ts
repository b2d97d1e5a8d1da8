import type { Message } from "../../../../shared/bus/index.ts";
import type { Flaw } from "./flaws.ts";

/**
 * What a volunteer wants done with a copy. With `insist`, they have seen the warning.
 * A loan puts its copy back in circulation, which an Undo must not do: hence `keepFlaw` and `markAgain`.
 */
export type Intent = { barcode: string; insist?: boolean } & (
  | { to: "lend"; memberId: string | undefined; dueOn?: string; keepFlaw?: boolean }
  | { to: "return"; markAgain?: Flaw }
  | { to: "renew" }
  | { to: "put-back" }
);

export type To<Verb> = Extract<Intent, { to: Verb }>;

/** What came of a scan. Nothing was recorded for a `question`, until one of its offers is taken. */
export interface Result {
  kind: "lent" | "returned" | "renewed" | "unchanged" | "needs-member" | "question";
  barcode: string;
  text: string;
  offers: { label: string; intent: Intent }[];
}

export interface Decision extends Omit<Result, "barcode"> {
  commands?: Message<"command">[];
}
