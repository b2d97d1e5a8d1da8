import type { Clock } from "../../../shared/bus/clock.ts";
import type { Heads } from "./heads.ts";

export interface Waiter {
  onMove(stream: string): void;
  /** Follows `onMove`: at once, or a little later for one of a crowd. */
  resume(): void;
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

/**
 * So many of a stream's waiters resume in each turn of the event loop. Other requests then need not queue behind them
 * all, and what each allocates is garbage before V8 would move it to the old heap.
 */
const RESUMED_PER_TURN = 128;

export function createWaiters(clock: Clock): Waiters {
  const byStream = new Map<string, StreamWaiters>();

  function resumeInTurns(waiters: Waiter[], start = 0): void {
    const end = start + RESUMED_PER_TURN;
    for (const waiter of waiters.slice(start, end)) waiter.resume();
    if (end < waiters.length) clock.after(0, () => resumeInTurns(waiters, end));
  }

  function notify({ first, others }: StreamWaiters, stream: string): void {
    const waiters = [...(first ? [first] : []), ...(others ?? [])];
    for (const waiter of waiters) waiter.onMove(stream);
    resumeInTurns(waiters);
  }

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
