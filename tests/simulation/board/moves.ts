import { MODEL_MOVES } from "../model/moves.ts";
import { drawMembership, drawPlacement } from "./board-batch.ts";
import { COLLECTIONS } from "./messages.ts";
import { asAnotherProgram, rebuildTable, writeFromOutside } from "./outside-writes.ts";
import { changeAccess, deleteRow, setTeams, updateRow } from "./tables.ts";

const AWAY_MS = 4000;
const ignore = () => {};

/** An administrator's work, which is lost if the server is down or its database fails. */
function administer({ world: { host }, scenario }, work) {
  if (host.up) host.server.transact((context) => work(context, scenario.model.backstage)).catch(ignore);
}

function grantAndRevoke(run) {
  const membership = drawMembership(run.dice);
  run.log(`${membership.user}'s teams become [${membership.teams}]`);
  administer(run, (context, backstage) => setTeams(context, backstage, membership));
}

/** The user can no longer sign in, until a later move renews their session. */
export function disableUser(run, user) {
  run.log(`${user.id} is disabled`);
  for (const device of run.world.devices)
    if (device.network.signIn.user === user) device.setCookie(undefined);
  administer(run, (context, backstage) => changeAccess(context, backstage, user.id, { wipe: true }));
}

/** A row that the device holds is deleted while it is away, and the server's next start purges the removal. */
function purgeWhileAway(run, { device }) {
  const { scenario, world, dice, faults } = run;
  device.setOnline(false);
  const row = dice.pick(scenario.history.latest.readableRows(run.userOn(device)?.id));
  if (row) asAnotherProgram(scenario, ({ db }) => deleteRow(db, row.id));
  world.scheduler.after(AWAY_MS / 2, () => faults.active && world.host.up && world.host.process.kill());
  world.scheduler.after(AWAY_MS + dice.below(1000), () => device.setOnline(true));
}

const CROWD_WRITES = 3;
const CROWD_PAUSE_MS = 700;
const MOST_DEVICES = 4;

/** Polls share pages only where they wake together and need nothing but rows, which chance seldom brings about. */
function wakeCrowd(run) {
  const { scenario, world, dice, faults } = run;
  while (world.devices.length < MOST_DEVICES) run.signIn(run.openTab(run.addDevice()), dice.pick(run.users));
  for (const tab of run.tabs) scenario.showOnlyCollections(tab);
  const write = async ({ db }, backstage) => {
    const row = dice.pick([...scenario.history.latest.rows.values()]);
    if (row) await updateRow(db, backstage, dice.chance(0.5) ? row : { ...row, ...drawPlacement(dice) });
  };
  for (let count = 1; count <= CROWD_WRITES; count++)
    world.scheduler.after(count * CROWD_PAUSE_MS, () => faults.active && administer(run, write));
}

const move = (shareOfSeeds, weight, make) => ({ shareOfSeeds, weight, make });

export const BOARD_MOVES = {
  ...MODEL_MOVES,
  "write from outside": move(0.7, 5, (run) => writeFromOutside(run.scenario)),
  "rebuild a table": move(0.15, 1, (run) => rebuildTable(run.scenario)),
  "grant and revoke": move(0.7, 4, grantAndRevoke),
  "disable a user": move(0.15, 1, (run) => disableUser(run, run.dice.pick(run.users))),
  "purge while a device is away": move(0.3, 1, purgeWhileAway),
  "wake a crowd": move(0.4, 2, wakeCrowd),
  "change the screen": move(0.8, 4, (run, tab) => run.scenario.changeScreen(tab)),
  "forget a collection": move(0.2, 1, ({ dice }, { client }) =>
    client.forget(dice.pick(COLLECTIONS)).catch(ignore),
  ),
};
