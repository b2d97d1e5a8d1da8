import { MODEL_MOVES } from "../model/moves.ts";
import { setBar } from "./app.ts";

const ignore = () => {};

/** An administrator's work, which is lost if the server is down or its database fails. */
function administer(run, bar) {
  const { scenario, world } = run;
  if (!world.host.up) return;
  run.log(`${bar.reader} ${bar.isBarred ? "may not" : "may"} read ${bar.owner}'s photos`);
  const key = `${bar.reader} ${bar.owner}`;
  if (bar.isBarred && !scenario.barredAt.has(key)) scenario.barredAt.set(key, scenario.model.tick());
  world.host.server.transact((context) => setBar(context, bar)).catch(ignore);
}

function barOrAdmit(run) {
  const { dice, users } = run;
  administer(run, { reader: dice.pick(users).id, owner: dice.pick(users).id, isBarred: dice.chance(0.65) });
}

/** A revocation empties the sender's cache, and a restore then takes the server's copy. */
function loseBothCopies(run) {
  const { dice, faults, scenario, world } = run;
  const photo = dice.pick(
    [...scenario.photos.values()].filter((one) => scenario.server.stateOf(one) === "whole"),
  );
  if (!photo) return;
  administer(run, { reader: photo.owner, owner: photo.owner, isBarred: true });
  world.scheduler.after(dice.below(1000), () => faults.active && run.restore("heal"));
}

function closeTabDuringSend({ dice, scenario }, tab) {
  scenario.act(tab);
  tab.process.stepsUntilKilled = 2 + dice.below(4);
}

/** A tab has a photo on screen as its user loses the right to it. */
function barWhileLooking(run, tab) {
  const { dice, faults, scenario, world } = run;
  const photo = scenario.lookAtPhoto(tab);
  const reader = scenario.senderOn(tab);
  if (!photo || !reader) return;
  const bar = { reader, owner: photo.owner, isBarred: true };
  world.scheduler.after(dice.below(600), () => faults.active && administer(run, bar));
}

function retryGroup(run) {
  const groups = [...run.tabs].flatMap((tab) =>
    tab.client.changes.get().flatMap((change) => (change.followers ? { tab, change } : [])),
  );
  const group = run.dice.pick(groups);
  if (group) run.choose(group.tab, "retry", group.change);
}

/** Does `act` once, as the tab's device next sends a chunk. */
function duringUpload(run, tab, act) {
  const { network } = tab.device;
  const usual = network.faultFor;
  network.faultFor = (request) => {
    if (request.path === "upload" && run.faults.active) {
      network.faultFor = usual;
      act();
    }
    return usual(request);
  };
}

/** The backup has a file's command, and only some of its bytes. */
function backUpDuringUpload(run, tab) {
  duringUpload(run, tab, () => MODEL_MOVES["back up the server"].make(run, tab));
}

/** The file's batch is settled, so the file may be all that its user leaves behind. */
function signOutDuringUpload(run, tab) {
  duringUpload(run, tab, () => tab.process.alive && run.signIn(tab, undefined));
}

const move = (shareOfSeeds, weight, make) => ({ shareOfSeeds, weight, make });

export const ALBUM_MOVES = {
  ...MODEL_MOVES,
  "look at a photo": move(0.9, 6, (run, tab) => run.scenario.lookAtPhoto(tab)),
  "bar or admit a reader": move(0.5, 2, barOrAdmit),
  "lose both copies of a file": move(0.15, 2, loseBothCopies),
  "bar a reader who is looking": move(0.3, 2, barWhileLooking),
  "close the tab during a send": move(0.25, 1, closeTabDuringSend),
  "retry a group": move(0.4, 3, retryGroup),
  "back up during an upload": move(0.3, 1, backUpDuringUpload),
  "sign out during an upload": move(0.25, 2, signOutDuringUpload),
};
