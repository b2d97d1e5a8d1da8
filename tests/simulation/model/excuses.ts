// Where the guarantees end, as docs/guarantees.md lists it. Each excuse asks what happened to one batch, so
// it covers no other. A check names the excuses that it accepts, and each one that it uses is counted.

import { WATCHDOG_MS } from "../../../web/bus/hosting/worker-line.ts";

export const excuse = (name, covers) => ({ name, covers });

export const EVICTED = excuse(
  "storage was evicted while it waited or was listed",
  (batch) => batch.evictedOn.size > 0,
);

export const HANDED_TO_TWO_ENGINES = excuse(
  "the worker stalled, and the page stored it too",
  ({ sendMs, device }) => sendMs >= WATCHDOG_MS && device.profile.hadTwoEngines,
);

export const STORED_TWICE = excuse(
  "the worker stalled, and storage was evicted meanwhile",
  (batch) => HANDED_TO_TWO_ENGINES.covers(batch) && EVICTED.covers(batch),
);

export const RETRIED_TWICE = excuse(
  "a retry is predicted on top of an operator's or a clone's",
  (batch) => batch.retried && (batch.operated || batch.isCloned),
);

export const SET_BACK = excuse("screens go back with a restore", (batch) => batch.isSetBack);

export const UNDONE = excuse("a restore undid it on purpose", (batch) =>
  batch.setbacks.some(({ undo }) => undo),
);

export const SET_BACK_AND_FORGOTTEN = excuse(
  "a restore took it, and the device had erased its history",
  (batch) => batch.isSetBack && batch.mayBeForgotten,
);

export const SET_BACK_AND_RETRIED = excuse(
  "a restore took it, and its user retried it",
  (batch) => batch.isSetBack && batch.retried,
);

export const SET_BACK_AND_OPERATED = excuse(
  "a restore took back an operator's work, and the device had erased its history",
  (batch) => batch.operated && SET_BACK_AND_FORGOTTEN.covers(batch),
);

export const SET_BACK_TWICE = excuse("two restores took it", (batch) => batch.setbacks.length > 1);

export const CROSSED_RESTORE = excuse(
  "its request was delayed across a restore",
  (batch) => batch.crossedRestore,
);

export const OUTCOME_LOST = excuse(
  "a power cut took its outcome before an undo",
  (batch) => batch.metPowerCut && UNDONE.covers(batch),
);

export const CLONE_NOT_TOLD = excuse(
  "a clone that had not heard its outcome sent it after an undo",
  (batch) => batch.wasClonedBeforeOutcome && UNDONE.covers(batch),
);
