// Of all the PostgreSQL transactions that write one stream at once, only one can commit. So those that have lost queue
// on this node. A new transaction cannot know its streams, and would overtake them and undo their work. But a client
// tends to write what it wrote last. So while the rush lasts, one that has had to queue does so before its first try.
import type { Clock } from "../../../shared/bus/clock.ts";
import { createKeyedLock } from "./keyed-lock.ts";

/** A place that was taken on a guess is waited for and held for this long in all, since the guess may be wrong. */
const GUESS_MS = 500;
const MAX_WRITERS = 1000;
/** A client that writes more is importing, which says little about its next transaction. */
const MAX_GUESSED_STREAMS = 100;

type Leave = () => void;

export interface StreamQueue {
  /** Resolves once all who joined earlier for any of these streams have left. */
  join(streams: readonly string[]): Promise<Leave>;
  /** Joins for the streams that are expected of this writer, if any are. */
  joinOnGuess(writer: string): Promise<Leave> | undefined;
  /** Expects them of the writer's next transaction, unless the queue empties first. */
  expect(writer: string, streams: readonly string[]): void;
}

export function createStreamQueue(clock: Clock): StreamQueue {
  const lock = createKeyedLock();
  const expected = new Map<string, readonly string[]>();
  const places = new Set<object>();

  async function join(streams: readonly string[]): Promise<Leave> {
    const place = lock(streams);
    places.add(place);
    const release = await place;
    return () => {
      release();
      places.delete(place);
      if (places.size === 0) expected.clear();
    };
  }

  return {
    join,
    joinOnGuess(writer) {
      const streams = expected.get(writer);
      if (!streams) return undefined;
      expected.delete(writer);
      const place = join(streams);
      return new Promise((goOn) => {
        function leave(): void {
          cancelTimer();
          void place.then((leavePlace) => leavePlace());
        }
        const cancelTimer = clock.after(GUESS_MS, () => {
          leave();
          goOn(leave);
        });
        void place.then(() => goOn(leave));
      });
    },
    expect(writer, streams) {
      if (expected.size < MAX_WRITERS && streams.length <= MAX_GUESSED_STREAMS) expected.set(writer, streams);
    },
  };
}
