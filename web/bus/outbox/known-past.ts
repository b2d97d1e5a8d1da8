// Every page loads this, so it is kept apart from sent-at.ts, which only an engine needs.
import type { NewBatch } from "../storage/format.ts";
import type { DeviceState } from "../storage/state.ts";

/** Notes on a new batch what is known to be past: by the server's clock, and by this one if it has fallen back. */
export function withKnownPast(state: DeviceState, batch: NewBatch): NewBatch {
  const knownPast = state.latestTime ?? state.lastContact ?? 0;
  state.latestTime = Math.max(knownPast, batch.sentAt);
  return { ...batch, notBefore: state.lastServerTime, ...(batch.sentAt < knownPast && { knownPast }) };
}
