import { isUsable } from "../storage/is-usable.ts";
import { type Acknowledgement, type Call, relayOf } from "./calls.ts";
import { decodeCall } from "./decode-call.ts";
import { createElection, rankOf } from "./election.ts";
import { createEngine, type EngineOptions } from "./engine.ts";
import { type Broadcast, encodeCall } from "./message-format.ts";
import type * as ParkedHost from "./parked-host.ts";

/** It needs most of the engine. Imported from here, it leaves the engine's code in one file. */
export const loadParkedHost = (): Promise<typeof ParkedHost> => import("./parked-host.ts");

/** An engine in the page. Each such tab stores its own handovers, and one is elected to use the network. */
export interface PageHost {
  call(call: Call): Promise<Acknowledgement>;
  /** Takes note of what another tab has broadcast. */
  hear(message: Broadcast): void;
  stop(): void;
}

export interface PageHostOptions extends EngineOptions {
  /** Reaches the other tabs. */
  broadcast(message: Broadcast): void;
}

export function startPageHost({ broadcast, ...options }: PageHostOptions): PageHost {
  const { store, clock, log } = options;
  const engine = createEngine(options);
  let hasInterest = false;
  let canUseStore = true;
  let stopped = false;
  let rank: string | undefined;

  const election = createElection(clock, {
    onResult: (leads) => engine.setActive(leads && !stopped),
    askForHeartbeats() {
      if (!stopped) broadcast({ started: true });
    },
  });

  return {
    async call(call) {
      const { tab } = call;
      if (call.kind === "leave") hasInterest = false;
      if (call.kind === "interest") {
        hasInterest = true;
        canUseStore = await isUsable(store, log);
      }
      rank = hasInterest && canUseStore ? rankOf(tab, document) : undefined;
      election.setOwnRank(rank);

      const received = engine.receive(call);
      // The leader must find a handover stored. Any other call is relayed at once, since this tab may be closing.
      if (call.kind === "handover") await received;
      broadcast({ relayed: encodeCall(relayOf(call)), rank });
      return received;
    },
    hear({ relayed, rank: rivalRank }) {
      if (!relayed) return;
      election.setRivalRank(relayed.tab, rivalRank);
      engine.receive(decodeCall(relayed));
    },
    stop() {
      stopped = true;
      engine.setActive(false);
    },
  };
}
