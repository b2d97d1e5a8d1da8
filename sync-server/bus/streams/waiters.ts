import type { Heads } from "./heads.ts";

export interface Waiter {
  onMove(stream: string): void;
}

/** This node's held polls, by the streams that they wait on. */
export interface Waiters {
  add(stream: string, waiter: Waiter): void;
  remove(stream: string, waiter: Waiter): void;
  streams(): string[];
  /** These streams have moved. */
  wake(streams: Iterable<string>): void;
  /** Wakes the streams that stand elsewhere than when this node last read them. */
  saw(heads: Heads): void;
}

/** Most streams are one client's or one user's, and a set for their only waiter would triple the memory. */
interface Entry {
  first: Waiter | undefined;
  others: Set<Waiter> | undefined;
  version: string | undefined;
}

function notify({ first, others }: Entry, stream: string): void {
  first?.onMove(stream);
  for (const waiter of others ?? []) waiter.onMove(stream);
}

export function createWaiters(): Waiters {
  const byStream = new Map<string, Entry>();

  return {
    add(stream, waiter) {
      const entry = byStream.get(stream);
      if (entry) entry.others = (entry.others ?? new Set()).add(waiter);
      else byStream.set(stream, { first: waiter, others: undefined, version: undefined });
    },
    remove(stream, waiter) {
      const entry = byStream.get(stream);
      if (!entry) return;
      if (entry.first === waiter) entry.first = undefined;
      else entry.others?.delete(waiter);
      if (!entry.first && !entry.others?.size) byStream.delete(stream);
    },
    streams: () => [...byStream.keys()],
    wake(streams) {
      for (const stream of streams) {
        const entry = byStream.get(stream);
        if (!entry) continue;
        entry.version = undefined;
        notify(entry, stream);
      }
    },
    saw(heads) {
      for (const [stream, { version }] of heads) {
        const entry = byStream.get(stream);
        if (!entry) continue;
        const moved = entry.version !== undefined && entry.version !== version;
        entry.version = version;
        if (moved) notify(entry, stream);
      }
    },
  };
}
