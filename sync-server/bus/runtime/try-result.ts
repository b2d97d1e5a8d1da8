import { Rejection } from "../../../shared/bus/errors.ts";
import type { Outcome } from "../../../shared/bus/protocol/wire.ts";
import { refusalOf } from "./refusals.ts";

/** The handlers gave an answer, yes or no, so there is no other try. */
type Decided = { kind: "accepted"; withResults?: Outcome } | { kind: "rejected"; error: Rejection };

/** How one try of a batch or a deferred message ended. */
export type TryResult = Decided | { kind: "threw"; error: unknown };

export const ACCEPTED: Outcome = { status: "accepted" };

export function resultOfError(error: unknown): TryResult {
  return error instanceof Rejection ? { kind: "rejected", error } : { kind: "threw", error };
}

export function outcomeOf(result: Decided): Outcome {
  return result.kind === "accepted"
    ? (result.withResults ?? ACCEPTED)
    : { status: "rejected", ...refusalOf(result.error) };
}
