import type { Change } from "../../web/bus/client/types.ts";
import type { Seat, Stage } from "./simulation-run.ts";

const DAY = 86_400_000;
const MOST_TABS = 3;
const MOST_DEVICES = 4;

/** Something that a user, an operator or bad luck does. */
export interface Move {
  /** The share of seeds that have it at all. */
  seeds: number;
  weight: number;
  make(stage: Stage, seat: Seat): unknown;
}

const ignore = (): void => {};

function onChange(kind: "cancel" | "retry" | "dismiss", statuses: Change["status"][]): Move["make"] {
  return (stage, { client, device, name }) => {
    const change = stage.dice.pick(client.changes.get().filter(({ status }) => statuses.includes(status)));
    if (!change) return;
    stage.log(`${name}: ${kind} ${change.id}`);
    stage.script.notice?.({ kind, device, change });
    client[kind](change.id).catch(ignore);
  };
}

async function operate(stage: Stage): Promise<void> {
  if (!stage.world.host.up) return;
  const { errors } = stage.world.host.server;
  const entry = stage.dice.pick(await errors.list());
  if (!entry) return;
  const verb = stage.dice.pick(["retry", "retry", "discard"] as const);
  stage.log(`the operator: ${verb} ${entry.id}`);
  stage.script.notice?.({ kind: "operator" });
  await errors[verb](entry.id);
}

const move = (seeds: number, weight: number, make: Move["make"]): Move => ({ seeds, weight, make });

export const MOVES: Record<string, Move> = {
  act: move(1, 14, (stage, seat) => stage.script.act(seat)),
  cancel: move(0.5, 2, onChange("cancel", ["waiting"])),
  retry: move(0.6, 3, onChange("retry", ["rejected", "failed"])),
  dismiss: move(0.3, 1, onChange("dismiss", ["rejected", "failed", "accepted"])),
  operate: move(0.6, 3, (stage) => operate(stage).catch(ignore)),

  "open a tab": move(
    0.7,
    1,
    (stage, { device }) => device.profile.tabs.size < MOST_TABS && stage.openTab(device),
  ),
  "close the tab": move(0.5, 1, ({ dice }, { client, life }) => {
    if (dice.chance(0.5)) client.close();
    else life.fuse = dice.below(6);
  }),
  "kill the worker": move(0.6, 3, ({ dice }, { device }) => {
    device.profile.worker().life.fuse = dice.below(12);
  }),
  "cut the power": move(0.4, 1, (stage, { device }) => {
    device.profile.quit();
    device.profile.disk.cutPower(stage.dice.random());
    stage.script.notice?.({ kind: "power cut", device });
  }),
  "switch the network": move(0.6, 2, ({ dice }, { device }) => {
    const { line } = device;
    // A browser does not always notice.
    if (dice.chance(0.7)) device.setOnline(!line.online);
    else if (line.online) line.cut();
    else line.online = true;
  }),
  "set the device's clock": move(0.4, 1, ({ dice }, { device }) => {
    device.skew = dice.pick([0, DAY, -DAY, 400 * DAY, -60_000]);
  }),

  "end or renew the session": move(0.3, 2, (stage, { device }) =>
    device.setCookie(device.line.signIn.user ? undefined : stage.userAt(device)),
  ),
  "change the cookie alone": move(0.15, 1, ({ dice, users }, { device }) =>
    device.setCookie(dice.pick(users)),
  ),
  "switch users": move(0.3, 2, (stage, seat) =>
    stage.signIn(seat, stage.dice.pick([...stage.users, undefined])),
  ),

  "fill or free the storage": move(0.25, 2, (stage, { device }) => {
    const { disk } = device.profile;
    const full = disk.capacity < Number.POSITIVE_INFINITY;
    disk.capacity = full ? Number.POSITIVE_INFINITY : disk.size() + stage.dice.below(1000) - 300;
    stage.needsNextPoll = true;
    stage.script.notice?.({ kind: "full storage", device });
  }),
  "evict the storage": move(0.1, 1, (stage, { device }) => {
    device.profile.disk.evict();
    stage.script.notice?.({ kind: "eviction", device });
  }),
  "clone the profile": move(0.2, 1, (stage, { device }) => {
    if (stage.world.devices.length === MOST_DEVICES) return;
    const clone = stage.addDevice(device.profile.disk.clone());
    clone.setCookie(device.line.signIn.user);
    stage.script.notice?.({ kind: "clone", device, clone });
    stage.openTab(clone);
  }),

  "kill the server": move(0.5, 2, ({ dice, world: { host } }) => {
    if (host.up) host.life.fuse = dice.below(40);
  }),
  "back up the server": move(0.7, 1, async (stage) => {
    stage.backup = await stage.database.backUp();
  }),
  "restore the server": move(0.25, 1, (stage) => {
    stage.restoring = stage.dice.pick(["heal", "heal", "undo"]);
    stage.world.host.life.end();
  }),
};
