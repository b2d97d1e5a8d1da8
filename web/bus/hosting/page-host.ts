import { systemClock } from "../../../shared/bus/clock.ts";
import { NO_LOG } from "../debug-log.ts";
import { isUsable } from "../storage/store.ts";
import type { Call, Handled } from "./calls.ts";
import { createEngine, type EngineOptions } from "./engine.ts";
import type { Broadcast } from "./message-format.ts";

/** A tab that has missed a heartbeat is asked for one, and is taken to be frozen unless it answers. */
const SILENT_MS = 7000;
const ANSWER_MS = 2000;

/** An engine in the page. Every such tab stores; the one with the lowest rank uses the network for all. */
export interface PageHost {
  call(call: Call): Promise<Handled>;
  /** Takes another tab's call. */
  hear(message: Broadcast): void;
  stop(): void;
}

// Web Locks would elect a leader, but plain HTTP has none, and a frozen tab would keep its lock.
export function startPageHost(options: EngineOptions, post: (message: Broadcast) => void): PageHost {
  const engine = createEngine(options);
  const rivals = new Map<string, { rank: string; cancel(): void }>();
  let rank: string | undefined;
  let present = false;
  let usable = true;
  let stopped = false;

  function elect(): void {
    engine.setActive(
      !stopped && !!rank && [...rivals.values()].every((rival) => rival.rank > (rank as string)),
    );
  }

  function follow(tab: string, theirs?: string): void {
    rivals.get(tab)?.cancel();
    rivals.delete(tab);
    if (theirs) {
      const rival = {
        rank: theirs,
        cancel: systemClock.after(SILENT_MS, () => {
          // A hidden tab's heartbeat may slow to one a minute, but it answers a message at once.
          if (!stopped) post({ started: true });
          rival.cancel = systemClock.after(ANSWER_MS, () => follow(tab));
        }),
      };
      rivals.set(tab, rival);
    }
    elect();
  }

  return {
    async call(call) {
      const { tab, interest, handover, sync } = call;
      if (interest !== undefined) present = !!interest;
      if (interest) usable = await isUsable(options.store, NO_LOG);
      rank = present && usable ? `${Number(document.hidden)}${tab}` : undefined;
      elect();
      const received = engine.receive(call);
      // The others must find a handover stored. Anything else goes at once, as this tab may be closing.
      if (handover) await received;
      const renews = handover?.setUser !== undefined || handover?.forget;
      post({ relayed: { tab, interest, sync: renews ? "anew" : sync }, rank });
      return received;
    },
    hear({ relayed, rank: theirs }) {
      if (!relayed) return;
      follow(relayed.tab, theirs);
      engine.receive(relayed);
    },
    stop() {
      stopped = true;
      elect();
    },
  };
}
