import type { Heads } from "./heads.ts";

export interface Waiter {
  onMove(stream: string): void;
}

/** This node's held polls, by the streams that they wait on. */
export interface Waiters {
  add(stream: string, waiter: Waiter): void;
  remove(stream: string, waiter: Waiter): void;
  /** The streams that have a waiter. */
  streams(): string[];
  /** Tells the waiters of these streams that they have moved. */
  wake(streams: Iterable<string>): void;
  /** Takes heads that were just read, and wakes each stream whose version differs from the last one read. */
  wakeIfMoved(heads: Heads): void;
}

/** Most streams have one waiter, and a set for it would triple the memory. So the first is kept apart. */
interface StreamWaiters {
  first: Waiter | undefined;
  others: Set<Waiter> | undefined;
  /** Unknown before the first read, and after a wake-up. */
  lastReadVersion: string | undefined;
}

function notify({ first, others }: StreamWaiters, stream: string): void {
  first?.onMove(stream);
  for (const waiter of others ?? []) waiter.onMove(stream);
}

export function createWaiters(): Waiters {
  const byStream = new Map<string, StreamWaiters>();

  return {
    add(stream, waiter) {
      const waiting = byStream.get(stream);
      if (waiting) waiting.others = (waiting.others ?? new Set()).add(waiter);
      else byStream.set(stream, { first: waiter, others: undefined, lastReadVersion: undefined });
    },
    remove(stream, waiter) {
      const waiting = byStream.get(stream);
      if (!waiting) return;
      if (waiting.first === waiter) waiting.first = undefined;
      else waiting.others?.delete(waiter);
      if (!waiting.first && !waiting.others?.size) byStream.delete(stream);
    },
    streams: () => [...byStream.keys()],
    wake(streams) {
      for (const stream of streams) {
        const waiting = byStream.get(stream);
        if (!waiting) continue;
        waiting.lastReadVersion = undefined;
        notify(waiting, stream);
      }
    },
    wakeIfMoved(heads) {
      for (const [stream, { version }] of heads) {
        const waiting = byStream.get(stream);
        if (!waiting) continue;
        const moved = waiting.lastReadVersion !== undefined && waiting.lastReadVersion !== version;
        waiting.lastReadVersion = version;
        if (moved) notify(waiting, stream);
      }
    },
  };
}
