import type { Clock } from "../../../shared/bus/clock.ts";
import type { DebugLog } from "../debug-log.ts";
import type { Call, Link, Urgency } from "../hosting/calls.ts";
import type { Interest } from "../sync/interest.ts";

const HEARTBEAT_MS = 5000;

/**
 * Keeps the engine told of what a tab has on screen. The beat also restarts a stopped worker,
 * and makes up for an announcement that was lost.
 */
export interface Heartbeat {
  /** Reads the store, and then tells the engine. With `urgency`, it also tells the engine at once. */
  beat(urgency?: Urgency): void;
  /** Tells the engine only what it has not heard since the last beat. */
  tellIfChanged(): void;
  /** The page is going away, or being frozen. */
  leave(): void;
  stop(): void;
}

export interface HeartbeatOptions {
  tab: string;
  link: Link;
  clock: Clock;
  log: DebugLog;
  interest(): Interest;
  /** It must end by calling `tellIfChanged`. */
  readStore(): void;
  /** A whole interval has passed since the last beat. */
  onInterval(): void;
}

export function createHeartbeat({
  tab,
  link,
  clock,
  log,
  interest,
  readStore,
  onInterval,
}: HeartbeatOptions): Heartbeat {
  let stopped = false;
  let lastToldJson: string | undefined;
  let cancelNextBeat: (() => void) | undefined;

  function call(message: Call): void {
    link.call(message).catch((error) => log("No engine took this tab's heartbeat.", error));
  }

  function tell(urgency?: Urgency): void {
    const current = interest();
    const json = JSON.stringify(current);
    if (stopped || json === lastToldJson) return;
    lastToldJson = json;
    call({ kind: "interest", tab, interest: current, urgency });
  }

  function beat(urgency?: Urgency): void {
    cancelNextBeat?.();
    if (stopped) return;
    cancelNextBeat = clock.after(HEARTBEAT_MS, () => {
      onInterval();
      beat();
    });
    lastToldJson = undefined;
    if (urgency) tell(urgency);
    readStore();
  }

  return {
    beat,
    tellIfChanged: () => tell(),
    leave: () => call({ kind: "leave", tab }),
    stop() {
      stopped = true;
      cancelNextBeat?.();
    },
  };
}
