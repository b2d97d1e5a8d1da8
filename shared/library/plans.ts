import * as v from "valibot";
import { command, predict, query } from "../bus/index.ts";
import { Id, requiredText, wholeNumber, withChanges } from "./fields.ts";

export const Plan = v.object({
  id: Id,
  name: requiredText(60),
  booksAllowed: wholeNumber(0, 500),
  /** In hundredths of the library's currency. */
  monthlyCost: wholeNumber(0, 100_000_000),
  /** With none, the library's loan period applies. */
  loanDays: v.nullish(wholeNumber(1, 365)),
});
export type Plan = v.InferOutput<typeof Plan>;

/** The smallest first. */
export const Plans = query("Plans", { response: v.array(Plan) });

export function inPlanOrder(plans: readonly Plan[]): Plan[] {
  return [...plans].sort((a, b) => a.booksAllowed - b.booksAllowed || (a.id < b.id ? -1 : 1));
}

/** Adds the plan, or replaces the one with its id. A `loanDays` that is left out stays, and `null` clears it. */
export const SavePlan = command("SavePlan", {
  input: Plan,
  affects: (plan) => [
    predict(Plans(), (plans) => {
      const before = plans.find(({ id }) => id === plan.id);
      const saved = withChanges(before ?? { ...plan, loanDays: null }, plan);
      return inPlanOrder([...plans.filter((other) => other !== before), saved]);
    }),
  ],
});

/** Refused while a member is on it, or new members get it. */
export const RemovePlan = command("RemovePlan", {
  input: v.object({ id: Id }),
  affects: ({ id }) => [predict(Plans(), (plans) => plans.filter((plan) => plan.id !== id))],
});
