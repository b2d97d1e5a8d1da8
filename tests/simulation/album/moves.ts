import { MODEL_MOVES } from "../model/moves.ts";
import { setBar } from "./app.ts";

const ignore = () => {};

/** An administrator's work, which is lost if the server is down or its database fails. */
function barOrAdmit(run) {
  const { dice, users, scenario, world } = run;
  if (!world.host.up) return;
  const bar = { reader: dice.pick(users).id, owner: dice.pick(users).id, isBarred: dice.chance(0.65) };
  run.log(`${bar.reader} ${bar.isBarred ? "may not" : "may"} read ${bar.owner}'s photos`);
  const key = `${bar.reader} ${bar.owner}`;
  if (bar.isBarred && !scenario.barredAt.has(key)) scenario.barredAt.set(key, scenario.model.tick());
  world.host.server.transact((context) => setBar(context, bar)).catch(ignore);
}

/** The backup has a file's command, and only some of its bytes. */
function backUpDuringUpload(run, tab) {
  const { network } = tab.device;
  const usual = network.faultFor;
  network.faultFor = (request) => {
    if (request.path === "upload" && run.faults.active) {
      network.faultFor = usual;
      MODEL_MOVES["back up the server"].make(run, tab);
    }
    return usual(request);
  };
}

const move = (shareOfSeeds, weight, make) => ({ shareOfSeeds, weight, make });

export const ALBUM_MOVES = {
  ...MODEL_MOVES,
  "look at a photo": move(0.9, 6, (run, tab) => run.scenario.lookAtPhoto(tab)),
  "bar or admit a reader": move(0.5, 2, barOrAdmit),
  "back up during an upload": move(0.3, 1, backUpDuringUpload),
};
