import { type DeviceState, readState } from "../storage/state.ts";
import type { Store } from "../storage/store.ts";
import type { OutboxMirror } from "./outbox-mirror.ts";
import type { View } from "./view.ts";

/** Reads the store into a page. The outbox and the responses come from one transaction, so they agree. */
export interface StoreFollower {
  /** `undefined` before the first read, and where the store is empty. */
  state: DeviceState | undefined;
  loaded: boolean;
  error: string | undefined;
  /** Resolves after a read that began after this call. Never rejects. */
  refresh(keys?: readonly string[]): Promise<void>;
}

export interface FollowerEvents {
  onRead(): void;
  /** The browser emptied the store while this user was signed in. */
  onEvicted(user: string): void;
}

const NOWHERE = Number.MAX_SAFE_INTEGER;

export function followStore(
  store: Store,
  outbox: OutboxMirror,
  views: ReadonlySet<View>,
  { onRead, onEvicted }: FollowerEvents,
): StoreFollower {
  let hinted = new Set<string>();
  /** The mirror holds the log from this sequence number on. */
  let floor = NOWHERE;
  let whole = true;
  let current: Promise<void> = Promise.resolve();
  let next: Promise<void> | undefined;

  /** Resolves with whether to read again. */
  async function read(keys: ReadonlySet<string>): Promise<boolean> {
    const before = follower.state;
    const expected = outbox.expected();
    const from = whole ? floor : (before?.account?.lastSequence ?? 0) + 1;
    const [state, runs, problems, ...found] = await store.read((reader) =>
      Promise.all([
        readState(reader),
        reader.range("log", from),
        whole ? reader.range("problem") : undefined,
        ...[...views].map((view) => view.read(reader, keys)),
      ]),
    );
    const account = state?.account;

    if (
      follower.loaded &&
      (state?.userSwitchRevision !== before?.userSwitchRevision || state?.device !== before?.device)
    ) {
      for (const view of views) view.reset();
      outbox.update(account, NOWHERE, [], []);
      follower.state = state;
      if (state?.device !== before?.device) {
        outbox.abandon();
        if (before?.account) onEvicted(before.account.user);
      }
      // A batch may be sent, and settled, before the next read.
      floor = outbox.awaits() ? 0 : (account?.lastSequence ?? 0) + 1;
      whole = true;
      onRead();
      return true;
    }

    const needed = Math.min(
      (account?.settled ?? 0) + 1,
      ...found.map(({ entry }) => entry?.firstUnreflectedSequence || NOWHERE),
    );
    if (
      (!whole && state?.outboxVersion !== before?.outboxVersion) ||
      (needed < floor && needed <= (account?.lastSequence ?? 0))
    ) {
      floor = Math.min(floor, needed);
      whole = true;
      return true;
    }

    const batches = runs.flat().filter(({ sequence }) => sequence >= from);
    floor = needed;
    whole = false;
    follower.state = state;
    follower.loaded = true;
    outbox.update(account, floor, batches, problems);
    outbox.dropMissing(expected, state?.device);
    const again = found.filter((one) => one.apply(state)).length > 0;
    if (again) onRead();
    return again;
  }

  async function catchUp(): Promise<void> {
    const keys = hinted;
    hinted = new Set();
    next = undefined;
    try {
      while (await read(keys));
      follower.error = undefined;
    } catch (error) {
      follower.error = String(error);
    }
    onRead();
  }

  const follower: StoreFollower = {
    state: undefined,
    loaded: false,
    error: undefined,
    refresh(keys = []) {
      for (const key of keys) hinted.add(key);
      next ??= current.then(catchUp);
      current = next;
      return next;
    },
  };
  return follower;
}
