// Whoever is told a result is told what the consumer returned, in a run that committed.
import { isDeepStrictEqual } from "node:util";
import { RESULTS_ERASED } from "./excuses.ts";

function isFromCommittedRun(batch, results, rows) {
  if (results?.length !== batch.tokens.length) return false;
  return batch.tokens.every((token, index) =>
    batch.tokensWithResults.includes(token)
      ? rows.some((row) => row.token === token && isDeepStrictEqual(results[index], { token, run: row.run }))
      : results[index] === null,
  );
}

/** `listedResults` has each `{ batch, results }` that a list of changes showed as accepted. */
export function checkResults(model, ledger, attempts, listedResults) {
  const rows = [...model.pastLedgers, ledger].flat();

  function check(batch, results, where, excuses) {
    const isRight = batch.tokensWithResults.length ? isFromCommittedRun(batch, results, rows) : !results;
    const text = `${where} gave ${batch.name} the results ${JSON.stringify(results)}`;
    if (!isRight) model.failUnlessExcused(2, text, batch, results ? [] : excuses);
  }

  for (const { batch, outcomes } of attempts.all()) {
    const accepted = outcomes.filter(({ status }) => status === "accepted");
    for (const { results } of accepted) check(batch, results, "the server", []);
    if (accepted[1]?.results) model.reached.add("a resend that gets its results");
  }
  for (const batch of model.batches)
    if (batch.outcome?.status === "accepted") check(batch, batch.outcome.results, "send", [RESULTS_ERASED]);
  for (const { batch, results } of listedResults) {
    check(batch, results, "a list of changes", [RESULTS_ERASED]);
    if (results) model.reached.add("results in a list of changes");
  }
}
