// The device's one state record, under names that say what each field is. Fields that this version does not
// know pass through unchanged, since a newer tab or worker may share the store.
import type { BatchRef, Envelope } from "../../../shared/bus/protocol/wire.ts";
import type { KnownAccess, Resolution, StoredAccount, StoredState, Uncreated, Unlisted } from "./format.ts";
import type { Reader, Writer } from "./store.ts";

/** The signed-in user's client. Its outbox is the batches after `settled`, up to `lastSequence`. */
export interface Account extends KnownAccess, Pick<Envelope, "user" | "client" | "settled" | "previous"> {
  /** The highest sequence number in use. */
  lastSequence: number;
  /** How many restores of the server this client has met. A reply from before one is ignored. */
  restoreCount: number;
  /** A restore was meant to undo the batches up to this sequence number, where the server lacks them. */
  undoneUpTo: number;
  /** The batches in the server's error queue. */
  failed: BatchRef[];
  /** Those that have left it, for as long as the history lasts, since a restore may put one back. */
  resolved?: Resolution[];
  /** See outbox/followers.ts. */
  uncreated?: Uncreated[];
  /** Some batch of this client has named a file, so the server may await one. */
  hasSentFiles?: true;
  /** How far `settled` was on each day, by the server's clock. It dates the history. */
  settledByDay: [at: number, settled: number][];
}

export interface DeviceState {
  /** Made with the store, so another id means that the browser has evicted the storage. */
  device: string;
  /** Counts the writes. It orders what happens on this device, which its clock cannot be trusted to do. */
  revision: number;
  /**
   * Goes up when a stored batch or problem changes, but not when a batch is added, or plainly accepted with no results.
   * While it stands, copies of batches that were read earlier are still right.
   */
  outboxVersion: number;
  /** The revision at which cached responses were last dropped. */
  cacheDropRevision: number;
  /** The revision at which the user last changed. It shows a tab a sign-out that it missed. */
  userSwitchRevision?: number;
  /** The last number given to a page of any collection. */
  lastPageNumber: number;
  /** What the cached responses cost together. */
  cacheCost: number;
  /** Each recent tab's last stored handover, so that a repeat is harmless. Empty until a tab has written. */
  lastHandovers: [tab: string, handover: number][];
  /** When the server last answered, by this device's clock. */
  lastContact?: number;
  /** The latest that this device's clock has shown, at its last contact or at a send since. */
  latestTime?: number;
  /** When the server last answered, by its own clock. */
  lastServerTime?: number;
  /** The server's limit on a file, where it is not the default. */
  maxFileBytes?: number;
  /** The most recent, oldest first, whichever user's they were. */
  unlisted?: Unlisted[];
  /** The last unbroken run of writes that kept `unlisted` up to date. Read it through `notingSince`. */
  noted?: [after: number, upTo: number];
  /** Absent while nobody is signed in. */
  account?: Account;
}

export function newState(device: string): DeviceState {
  return {
    device,
    revision: 0,
    outboxVersion: 0,
    cacheDropRevision: 0,
    lastPageNumber: 0,
    cacheCost: 0,
    lastHandovers: [],
  };
}

/**
 * The revision since which every write has kept `unlisted` up to date. Gives `undefined` where the last write
 * did not, because an engine of release 0.1.0 made it.
 */
export function notingSince({ noted, revision }: DeviceState): number | undefined {
  const [after, upTo] = noted ?? [];
  return upTo === revision ? after : undefined;
}

export function newAccount(user: string, client: string): Account {
  return {
    user,
    client,
    settled: 0,
    lastSequence: 0,
    restoreCount: 0,
    undoneUpTo: 0,
    failed: [],
    settledByDay: [],
  };
}

/** Gives 0 for a tab that the store does not remember. */
export function lastStoredHandover(state: DeviceState | undefined, tab: string): number {
  return state?.lastHandovers.find(([id]) => id === tab)?.[1] ?? 0;
}

/** Changes whenever stored events are numbered from 1 again: after an eviction, or a change of user. */
export function eventNumbering({ device, userSwitchRevision }: DeviceState): string {
  return `${device} ${userSwitchRevision}`;
}

export function decodeAccount({ last, generation, undone, days, ...rest }: StoredAccount): Account {
  return { ...rest, lastSequence: last, restoreCount: generation, undoneUpTo: undone, settledByDay: days };
}

export function encodeAccount(account: Account): StoredAccount {
  const { lastSequence, restoreCount, undoneUpTo, settledByDay, ...rest } = account;
  return { ...rest, last: lastSequence, generation: restoreCount, undone: undoneUpTo, days: settledByDay };
}

/** Resolves with `undefined` where the store is empty. */
export async function readState(reader: Reader): Promise<DeviceState | undefined> {
  const stored = await reader.get("state", 0);
  if (!stored) return undefined;
  const { edits, wiped, switched, pages, weight, tabs, account, ...rest } = stored;
  return {
    ...rest,
    outboxVersion: edits,
    cacheDropRevision: wiped,
    userSwitchRevision: switched,
    lastPageNumber: pages,
    cacheCost: weight,
    lastHandovers: tabs,
    account: account && decodeAccount(account),
  };
}

export function writeState(writer: Writer, state: DeviceState): void {
  const {
    outboxVersion,
    cacheDropRevision,
    userSwitchRevision,
    lastPageNumber,
    cacheCost,
    lastHandovers,
    account,
    ...rest
  } = state;
  const stored: StoredState = {
    ...rest,
    edits: outboxVersion,
    wiped: cacheDropRevision,
    switched: userSwitchRevision,
    pages: lastPageNumber,
    weight: cacheCost,
    tabs: lastHandovers,
    account: account && encodeAccount(account),
  };
  writer.put("state", 0, stored);
}
