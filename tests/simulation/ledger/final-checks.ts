// The checks that need the server's final state.
import { TOPIC } from "./app.ts";

function checkBatch(model, batch, ledger, listed) {
  const { name, tokens, outcome, retriedOn } = batch;
  const places = tokens.map((token) => ledger.findIndex((row) => row.token === token));
  const ran = places[0] >= 0;
  const restored = model.predatesRestore(batch);
  // The device no longer has it, or had it from the server as settled before an undo.
  const mayBeLost = restored && (batch.forgotten || batch.evicted);
  const mayBeUndone = restored && model.undone;
  const shown = listed.get(batch);

  if (places.some((place, index) => place !== (ran ? places[0] + index : -1)))
    model.fail(3, `${name} ran in part`);
  if (ran && ledger[places[0]].owner !== batch.user)
    model.fail(7, `${name} ran as ${ledger[places[0]].owner}`);
  if (ran && batch.ending === "reject") model.fail(3, `${name} was rejected, and its writes stayed`);
  // With two engines at work, the one that refused may not be the one that stored.
  if (ran && batch.refused && !batch.tab.device.profile.hadTwoEngines)
    model.fail(2, `${name} ran, though its send rejected`);
  // A restore can put a batch back into the error queue, after its sender has heard what the operator did.
  if (!model.isStored(batch) || (restored && model.operated && batch.ending === "throw")) return;
  if (outcome?.code === "evicted" && !batch.evicted)
    model.fail(2, `${name} was stored, and reported as evicted`);

  if (!ran && model.isSure(batch) && !mayBeLost && !mayBeUndone) model.fail(1, `${name} was lost`);
  if (!ran && outcome?.status === "accepted" && !restored)
    model.fail(2, `${name} was accepted, and did not run`);
  const otherCopy =
    retriedOn.size ||
    model.mayRepeat(batch) ||
    (restored && (model.cloned || model.straggled || model.conditions.era > 1));
  if (ran && outcome?.status === "rejected" && !otherCopy && !mayBeLost)
    model.fail(2, `${name} was rejected, and ran`);
  if (ran && shown && shown !== "accepted" && !otherCopy && !mayBeLost)
    model.fail(2, `${name} ran, and is listed as ${shown}`);
  if (!outcome && batch.tab.process.alive && !batch.forgotten) model.fail(2, `${name} never got its outcome`);

  const knowingly =
    batch.cancelled || batch.dismissed || batch.evicted || (model.cloned && (retriedOn.size || mayBeUndone));
  if (!ran && !knowingly && !mayBeLost && shown !== "rejected" && shown !== "failed") {
    model.fail(8, `${name} did not run, and is ${shown ? `listed as ${shown}` : "not listed"}`);
  }
  const undone =
    model.undone && model.conditions.era === 1 && batch.toldInEra === 0 && outcome.status === "accepted";
  const inBackup = ran && places[0] < model.restoredLength;
  if (undone && ran && !inBackup && !otherCopy && !batch.lostPower)
    model.fail(2, `${name} came back after an undo`);
}

/** `listed` has each batch's status in its own device's list of changes. */
export function checkLedger(model, ledger, echoes, listed) {
  const tokens = ledger.map(({ token }) => token);
  model.checkList(tokens, "the server", 2, (batch) => model.mayRepeat(batch));
  for (const batch of model.batches) checkBatch(model, batch, ledger, listed);

  const expected = tokens.filter((token) => model.byToken.get(token).echo).sort();
  if (String(expected) !== String(echoes.sort())) model.fail(3, `deferred [${echoes}] ran for [${expected}]`);
}

/** All that a screen showed as confirmed, or heard, was once committed. */
export function checkObservations(model, screen, ledger) {
  const eras = [...model.pasts, ledger];
  const tokensOf = (rows, user) =>
    rows.filter(({ owner }) => !user || owner === user).map(({ token }) => token);
  for (const { user, era, tokens } of screen.responses.values()) {
    if (String(tokensOf(eras[era], user).slice(0, tokens.length)) === String(tokens)) continue;
    model.fail(3, `${screen.tab.name} showed [${tokens}], which the server never held`);
  }
  for (const { stream, token, place, user } of screen.heard) {
    if (eras.some((rows) => tokensOf(rows, stream === TOPIC ? undefined : user)[place - 1] === token))
      continue;
    model.fail(3, `${screen.tab.name} heard of ${token} at ${place}, which the server never held`);
  }
}
