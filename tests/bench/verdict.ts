import type { Result, Target } from "./statistics.ts";

function meets(value: number, target: Target): boolean {
  return "atMost" in target ? value <= target.atMost : value >= target.atLeast;
}

function describeTarget(value: number, target?: Target): string {
  if (!target) return "no target";
  const bound = "atMost" in target ? `≤ ${target.atMost}` : `≥ ${target.atLeast}`;
  return `target ${bound}: ${meets(value, target) ? "met" : "missed"}`;
}

/** A row is met only if its ratio and all its conditions are. */
export function verdictOf(
  { ratio, conditions = [] }: Result,
  target?: Target,
): "met" | "missed" | "no target" {
  if (!target) return "no target";
  return [{ value: ratio, target }, ...conditions].every((one) => meets(one.value, one.target))
    ? "met"
    : "missed";
}

export function describeRow(id: string, found: Result, target?: Target): string {
  const { ours, reference, unit, ratio, conditions = [], details } = found;
  return [
    `${id}: ${ours} ÷ ${reference} ${unit} = ${ratio} (${describeTarget(ratio, target)})`,
    ...conditions.map((one) => `${one.what}: ${one.value} (${describeTarget(one.value, one.target)})`),
    ...details,
  ].join("\n  ");
}
