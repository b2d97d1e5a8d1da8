import type { Change } from "../../web/bus/client/types.ts";
import type { Choice, SimulatedTab, SimulationRun } from "./simulation-run.ts";

const DAY = 86_400_000;
const MOST_TABS = 3;
const MOST_DEVICES = 4;

/** Something that a user, an operator or bad luck does. */
export interface Move {
  /** The share of seeds that have it at all. */
  shareOfSeeds: number;
  /** How often a seed that has it makes it, against the other moves' weights. */
  weight: number;
  /** `tab` is picked at random, on a device picked at random. */
  make(run: SimulationRun, tab: SimulatedTab): unknown;
}

const ignore = (): void => {};

/** The user picks a listed change with one of these statuses, and cancels, retries or dismisses it. */
function chooseOnChange(choice: Choice, statuses: Change["status"][]): Move["make"] {
  return (run, tab) => {
    const change = run.dice.pick(tab.client.changes.get().filter(({ status }) => statuses.includes(status)));
    if (change) run.choose(tab, choice, change);
  };
}

/** An operator retries or discards an entry of the error queue. */
async function workErrorQueue(run: SimulationRun): Promise<void> {
  if (!run.world.host.up) return;
  const { errors } = run.world.host.server;
  const entry = run.dice.pick(await errors.list());
  if (!entry) return;
  const verb = run.dice.pick(["retry", "retry", "discard"] as const);
  run.log(`the operator: ${verb} ${entry.id}`);
  run.scenario.notice?.({ kind: "operator", entry });
  await errors[verb](entry.id);
}

const move = (shareOfSeeds: number, weight: number, make: Move["make"]): Move => ({
  shareOfSeeds,
  weight,
  make,
});

export const MOVES: Record<string, Move> = {
  act: move(1, 14, (run, tab) => run.scenario.act(tab)),
  cancel: move(0.5, 2, chooseOnChange("cancel", ["waiting"])),
  retry: move(0.6, 3, chooseOnChange("retry", ["rejected", "failed"])),
  dismiss: move(0.3, 1, chooseOnChange("dismiss", ["rejected", "failed", "accepted"])),
  operate: move(0.6, 3, (run) => workErrorQueue(run).catch(ignore)),

  "open a tab": move(
    0.7,
    1,
    (run, { device }) => device.profile.tabs.size < MOST_TABS && run.openTab(device),
  ),
  "close the tab": move(0.5, 1, ({ dice }, { client, process }) => {
    if (dice.chance(0.5)) client.close();
    else process.stepsUntilKilled = dice.below(6);
  }),
  "kill the worker": move(0.6, 3, ({ dice }, { device }) => {
    device.profile.worker().process.stepsUntilKilled = dice.below(12);
  }),
  "cut the power": move(0.4, 1, (run, { device }) => {
    device.profile.quit();
    device.profile.disk.cutPower(run.dice.random());
    run.scenario.notice?.({ kind: "power cut", device });
  }),
  "switch the network": move(0.6, 2, ({ dice }, { device }) => {
    const { network } = device;
    // A browser does not always notice.
    if (dice.chance(0.7)) device.setOnline(!network.online);
    else if (network.online) network.disconnect();
    else network.online = true;
  }),
  "set the device's clock": move(0.4, 1, ({ dice }, { device }) => {
    device.clockSkewMs = dice.pick([0, DAY, -DAY, 400 * DAY, -60_000]);
  }),

  "end or renew the session": move(0.3, 2, (run, { device }) =>
    device.setCookie(device.network.signIn.user ? undefined : run.userOn(device)),
  ),
  "change the cookie alone": move(0.15, 1, ({ dice, users }, { device }) =>
    device.setCookie(dice.pick(users)),
  ),
  "switch users": move(0.3, 2, (run, tab) => run.signIn(tab, run.dice.pick([...run.users, undefined]))),

  "fill or free the storage": move(0.25, 2, (run, { device }) => {
    const { disk } = device.profile;
    // The new quota is near what is stored now, and may be below it.
    const full = disk.capacity < Number.POSITIVE_INFINITY;
    disk.capacity = full ? Number.POSITIVE_INFINITY : disk.size() + run.dice.below(1000) - 300;
    run.needsNextPoll = true;
    run.scenario.notice?.({ kind: "full storage", device });
  }),
  "evict the storage": move(0.1, 1, (run, { device }) => {
    device.profile.disk.evict();
    run.scenario.notice?.({ kind: "eviction", device });
  }),
  "clone the profile": move(0.2, 1, (run, { device }) => {
    if (run.world.devices.length === MOST_DEVICES) return undefined;
    const clone = run.addDevice(device.profile.disk.clone());
    clone.setCookie(device.network.signIn.user);
    run.scenario.notice?.({ kind: "clone", device, clone });
    return run.openTab(clone);
  }),

  "kill the server": move(0.5, 2, ({ dice, world: { host } }) => {
    if (host.up) host.process.stepsUntilKilled = dice.below(40);
  }),
  "back up the server": move(0.7, 1, async (run) => {
    run.backup = await run.database.backUp();
  }),
  "restore the server": move(0.25, 1, (run) => run.restore(run.dice.pick(["heal", "heal", "undo"]))),
};
