import { cacheKey, type Prediction } from "../../../shared/bus/messages/predictions.ts";
import { runGuarded } from "../run-guarded.ts";
import { isPredicted, type TrackedBatch } from "./tracked-batch.ts";

/** Goes through the predictions that these batches make for one query or collection, in order. */
export function forEachPrediction(
  batches: TrackedBatch[],
  key: string,
  apply: (prediction: Prediction, sequence: number) => void,
): void {
  for (const batch of batches) {
    if (!isPredicted(batch)) continue;
    for (const prediction of batch.predictions) {
      if (cacheKey(prediction.target) === key) runGuarded(() => apply(prediction, batch.record.sequence));
    }
  }
}
