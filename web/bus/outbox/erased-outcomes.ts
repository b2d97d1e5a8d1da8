// A full store or a sign-out may erase a settled batch before a slow tab has read it. Its outcome can still be
// told: any but a plain acceptance is either among the problems, or was noted here when it left them.
import type { Outcome } from "../../../shared/bus/protocol/wire.ts";
import { type DeviceState, notingSince } from "../storage/state.ts";
import { ACCEPTED } from "./batch-state.ts";

const KEPT = 50;

/** The note outlasts a sign-out, so it leaves out the reason and the results, which may quote the user's data. */
export function noteUnlisted(state: DeviceState, id: string, outcome: Outcome): void {
  const noted =
    outcome.status === "accepted" ? ACCEPTED.outcome : { ...outcome, reason: "Cancelled or dismissed." };
  state.unlisted = [
    ...(state.unlisted ?? []).slice(1 - KEPT),
    { id, outcome: noted, revision: state.revision },
  ];
}

/**
 * The outcome of a batch that this store once had, and that is now in neither the log nor the problems.
 * It had none at `waitingAtRevision`. Gives `undefined` where its note may have been pushed out, or never made.
 */
export function erasedOutcome(
  state: DeviceState,
  id: string,
  waitingAtRevision: number,
): Outcome | undefined {
  const { unlisted = [] } = state;
  const wasNoting = (notingSince(state) ?? Number.POSITIVE_INFINITY) <= waitingAtRevision;
  const hasAllNotes = wasNoting && (unlisted.at(-KEPT)?.revision ?? 0) <= waitingAtRevision;
  return unlisted.find((note) => note.id === id)?.outcome ?? (hasAllNotes ? ACCEPTED.outcome : undefined);
}
