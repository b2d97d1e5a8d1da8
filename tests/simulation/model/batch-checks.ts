// Compares what users were told of each batch with what the server ran in the end.

import {
  CLONE_NOT_TOLD,
  CROSSED_RESTORE,
  EVICTED,
  HANDED_TO_TWO_ENGINES,
  OUTCOME_LOST,
  SET_BACK_AND_FORGOTTEN,
  SET_BACK_AND_OPERATED,
  SET_BACK_AND_RETRIED,
  SET_BACK_TWICE,
  STORED_TWICE,
  UNDONE,
} from "./excuses.ts";
import { tokensOf } from "./ledger-table.ts";

/** Ways in which a batch can run without the device that sent it knowing. */
const RAN_UNSEEN = [STORED_TWICE, SET_BACK_AND_OPERATED, SET_BACK_AND_RETRIED];

function checkBatchThatRan(model, batch) {
  const { name, outcome, retried, setbacks } = batch;
  const fail = (text, excuses) => model.failUnlessExcused(2, `${name} ${text}`, batch, excuses);
  if (batch.ending === "reject") model.fail(3, `${name} was rejected, and its writes stayed`);
  if (batch.sendRejected) fail("ran, though its send rejected", [HANDED_TO_TWO_ENGINES]);

  const listed = batch.listedOn.get(batch.device);
  // A promise resolves once. Where a restore takes back a refusal, the list has the last word.
  const mayRunAfterAll = outcome?.code === "discarded" || batch.crossedRestore || batch.isCloned;
  const wasCorrected = mayRunAfterAll && batch.isSetBack && listed === "accepted";
  if (outcome?.status === "rejected" && !retried && !wasCorrected) fail("was rejected, and ran", RAN_UNSEEN);

  // A clone's retry leaves the original on this device's list.
  if (listed && listed !== "accepted" && !(retried && batch.isCloned))
    fail(`ran, and is listed as ${listed}`, RAN_UNSEEN);

  const wasUndone = setbacks.some(({ undo, outcomeTold }) => undo && outcomeTold?.status === "accepted");
  if (wasUndone && !retried)
    fail("came back after an undo", [
      ...RAN_UNSEEN,
      CROSSED_RESTORE,
      OUTCOME_LOST,
      SET_BACK_TWICE,
      CLONE_NOT_TOLD,
    ]);
}

/** A cancel that was not honoured is reported: the batch is listed as accepted. */
function checkLateCancels(model, batch) {
  if (batch.dismissed || (batch.retried && batch.isCloned)) return;
  for (const { device } of batch.cancels) {
    if (batch.listedOn.get(device) === "accepted") model.reached.add("a cancel that came too late");
    else {
      const text = `${batch.name} was cancelled and ran, and is not listed`;
      model.failUnlessExcused(8, text, batch, [EVICTED, ...RAN_UNSEEN]);
    }
  }
}

function checkBatchThatDidNotRun(model, batch) {
  const { name } = batch;
  const fail = (guarantee, text, excuses) =>
    model.failUnlessExcused(guarantee, `${name} ${text}`, batch, excuses);
  if (batch.shouldRun) fail(1, "was lost", [EVICTED, UNDONE, SET_BACK_AND_FORGOTTEN]);
  if (batch.outcome?.status === "accepted" && !batch.isSetBack) fail(2, "was accepted, and did not run", []);

  const listed = batch.listedOn.get(batch.device);
  if (listed === "rejected" || listed === "failed") return;
  if (batch.cancels.length) model.reached.add("a cancel that was honoured");
  // A clone's retry takes the original's place.
  if (batch.cancelAsked || batch.dismissed || (batch.retried && batch.isCloned)) return;
  fail(8, `did not run, and is ${listed ? `listed as ${listed}` : "not listed"}`, [
    EVICTED,
    SET_BACK_AND_FORGOTTEN,
    SET_BACK_AND_OPERATED,
  ]);
}

function checkBatch(model, batch, ledger) {
  const { name, outcome } = batch;
  const rows = batch.tokens.map((token) => ledger.findIndex((row) => row.token === token));
  const ran = rows[0] >= 0;
  if (rows.some((row, index) => row !== (ran ? rows[0] + index : -1))) model.fail(3, `${name} ran in part`);
  if (ran && ledger[rows[0]].owner !== batch.user) model.fail(7, `${name} ran as ${ledger[rows[0]].owner}`);
  if (ran) checkBatchThatRan(model, batch);
  if (ran) checkLateCancels(model, batch);
  if (!batch.isStored) return;
  if (!ran) checkBatchThatDidNotRun(model, batch);
  if (outcome?.code === "evicted" && !batch.evictedOn.has(batch.device))
    model.fail(2, `${name} was stored, and reported as evicted`);
  if (!outcome && batch.tab.process.alive) model.fail(2, `${name} never got its outcome`);
}

export function checkLedger(model, ledger) {
  model.checkList(tokensOf(ledger), "the server", 2);
  for (const batch of model.batches) checkBatch(model, batch, ledger);
}

/** A device that heard of one restore twice would resend, or give up, what it has sent since. */
export function checkRestoresCounted(model, device) {
  const counted = device.state?.account?.generation ?? 0;
  const { era } = model.backstage;
  if (counted > era) model.fail(2, `a device acted on ${counted} restores, where there were ${era}`);
}
