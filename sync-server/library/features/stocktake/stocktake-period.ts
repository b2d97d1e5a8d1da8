import { DAY_MS } from "../../../../shared/library/durations.ts";
import type { StocktakeRow } from "../../database/rows/lending.ts";

/** How long a closed stocktake's scans stay, for phones that sync late. */
export const SCANS_KEPT_MS = 30 * DAY_MS;

/** The stocktake once someone is known to have started counting at `at`, which may be days ago. */
export function started(latest: StocktakeRow | undefined, at: number): StocktakeRow {
  if (!latest || at >= (latest.closed_at ?? Infinity)) {
    return {
      id: "latest",
      started_at: at,
      closed_at: null,
      previous_closed_at: latest?.closed_at ?? 0,
      // The last one's scans go when they would have.
      clear_at: latest?.clear_at ?? null,
      cleared: 0,
    };
  }
  // A start from long ago would excuse every book that has been lent since.
  const isOfThisOne = at > latest.previous_closed_at && at > latest.started_at - SCANS_KEPT_MS;
  return isOfThisOne ? { ...latest, started_at: Math.min(latest.started_at, at) } : latest;
}

/** Whether a close is meant for this stocktake, and not for one that someone else has closed meanwhile. */
export function isClosedBy(latest: StocktakeRow, shownStart: number): boolean {
  return latest.closed_at === null && shownStart >= latest.previous_closed_at;
}

/** A late scan gets its own time to be seen, give or take a day, so that a phone's backlog is one write. */
export function needsMoreTime({ clear_at }: StocktakeRow, now: number): boolean {
  return (clear_at ?? 0) < now + SCANS_KEPT_MS - DAY_MS;
}
