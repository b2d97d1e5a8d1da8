// Where the promises about results, followers and files end. They are used as those in model/excuses.ts are.
import { excuse } from "../model/excuses.ts";

export const RESULTS_ERASED = excuse(
  "a full store or a sign-out erased it before its results were read",
  (batch) => batch.mayBeForgotten,
);

export const FILE_EVICTED = excuse(
  "storage was evicted before its file had gone",
  (batch) => batch.metEviction,
);

export const FILE_SET_BACK = excuse("a restore took its file, which had left the device's cache", (batch) =>
  batch.photos.some((photo) => photo.isSetBack && photo.mayHaveLeftCache),
);

export const fileGivenUp = (hasRun) =>
  excuse(
    "it was given up with its file, and a request that was delayed across a restore ran it",
    (batch) =>
      (batch.cancels.length > 0 || batch.dismissed) &&
      batch.isSetBack &&
      batch.crossedRestore &&
      hasRun(batch),
  );

/** For a loss that is listed by this device, which has sent the batch too. */
export const fileSetBackOn = (device, attempts) =>
  excuse(
    "a restore took its file, which a clone of its device no longer had",
    (batch) =>
      attempts.sendersOf(attempts.get(batch.id)).includes(device) &&
      batch.photos.some((photo) => photo.devicesWithoutIt.has(device)),
  );
