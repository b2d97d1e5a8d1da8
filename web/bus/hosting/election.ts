// Where several tabs each host an engine, the one with the lowest rank uses the network for all.
// Web Locks would elect one, but plain HTTP has none, and a frozen tab would keep its lock.
// Two leaders for a moment are harmless: the server runs each batch once, whoever sends it.
import type { Clock } from "../../../shared/bus/clock.ts";

/** A tab that has missed a heartbeat is asked for one, and is taken to be frozen unless it answers. */
const SILENT_MS = 7000;
const ANSWER_MS = 2000;

/** A visible tab comes before a hidden one, whose timers the browser slows down. */
export function rankOf(tab: string, { hidden }: { hidden: boolean }): string {
  return `${hidden ? 1 : 0}${tab}`;
}

/** A rank of `undefined` means that the tab does not stand. */
export interface Election {
  setOwnRank(rank: string | undefined): void;
  setRivalRank(tab: string, rank: string | undefined): void;
}

export interface ElectionEvents {
  onResult(leads: boolean): void;
  /** A hidden tab's heartbeat may slow to one a minute, but it answers a message at once. */
  askForHeartbeats(): void;
}

export function createElection(clock: Clock, { onResult, askForHeartbeats }: ElectionEvents): Election {
  const rivals = new Map<string, { rank: string; cancelTimer(): void }>();
  let ownRank: string | undefined;

  function decide(): void {
    const own = ownRank;
    onResult(own !== undefined && [...rivals.values()].every(({ rank }) => rank > own));
  }

  function setRivalRank(tab: string, rank: string | undefined): void {
    rivals.get(tab)?.cancelTimer();
    rivals.delete(tab);
    if (rank !== undefined) {
      const rival = {
        rank,
        cancelTimer: clock.after(SILENT_MS, () => {
          askForHeartbeats();
          rival.cancelTimer = clock.after(ANSWER_MS, () => setRivalRank(tab, undefined));
        }),
      };
      rivals.set(tab, rival);
    }
    decide();
  }

  return {
    setRivalRank,
    setOwnRank(rank) {
      ownRank = rank;
      decide();
    },
  };
}
