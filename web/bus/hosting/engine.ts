import type { Clock } from "../../../shared/bus/clock.ts";
import type { Random } from "../../../shared/bus/random.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import type { Store } from "../storage/store.ts";
import { type Change, createChanger } from "../storage/updates.ts";
import { createPoller } from "../sync/poller.ts";
import { createLoop } from "../sync/retry-loop.ts";
import { createSender } from "../sync/sender.ts";
import type { Wiring } from "../sync/store-reply.ts";
import { createTransport, type Fetch } from "../sync/transport.ts";
import type { Call, Handled, Interest, News } from "./calls.ts";
import { storeHandover } from "./store-handover.ts";

/** A hidden tab's timers may fire only once a minute. */
const INTEREST_LASTS_MS = 90_000;

export interface EngineOptions {
  store: Store;
  fetch: Fetch;
  clock: Clock;
  random: Random;
  sizes: Sizes;
  /** Tells every tab. */
  announce(news: News): void;
}

/** It keeps nothing that matters in memory, so it may be stopped anywhere, and two may share a store. */
export interface Engine {
  /** Stores the call's handover. `acknowledge` comes before the work that follows, which would delay it. */
  receive(call: Call, acknowledge?: (handled: Handled) => void): Promise<Handled>;
  /** Tries to send now. Resolves with whether the outbox is empty. */
  flush(): Promise<boolean>;
  /** An engine that is not active stores, and leaves the network to another. It starts active. */
  setActive(active: boolean): void;
}

export function createEngine({ store, fetch, clock, random, sizes, announce }: EngineOptions): Engine {
  const tabs = new Map<string, { interest: Interest; cancelExpiry(): void }>();
  const interests = (): Interest[] => [...tabs.values()].map(({ interest }) => interest);
  const isWatched = (key: string): boolean =>
    interests().some(({ watched }) => watched.some((one) => one.key === key));
  let active = true;

  const wiring: Wiring = {
    store,
    clock,
    random,
    sizes,
    interests,
    change: createChanger(store, random, sizes, announce, isWatched),
    post: createTransport(fetch, clock, () => interests().find(({ faults }) => faults)?.faults, announce),
    connection: "connecting",
    setConnection(connection) {
      if (connection === wiring.connection || !active) return;
      wiring.connection = connection;
      announce({ connection });
      if (connection === "online") nudge(true);
    },
    doubt() {
      if (!poller.isHolding()) return;
      poller.probe();
      polling.restart();
    },
    requeued: () => sending.nudge(true),
  };
  const poller = createPoller(wiring);
  const sending = createLoop(clock, random, () => active, createSender(wiring));
  const polling = createLoop(clock, random, () => active, poller.step);

  function nudge(now: boolean, written?: Change): void {
    sending.nudge(now, written);
    polling.nudge(now);
  }

  function restart(): void {
    poller.probe();
    sending.restart();
    polling.restart();
  }

  function follow(tab: string, interest: Interest | null): void {
    tabs.get(tab)?.cancelExpiry();
    if (interest)
      tabs.set(tab, { interest, cancelExpiry: clock.after(INTEREST_LASTS_MS, () => follow(tab, null)) });
    else tabs.delete(tab);
    if (interest ? poller.holdsWithout(interest) : !tabs.size) polling.restart();
  }

  announce({ started: true });

  return {
    async receive({ tab, interest, handover, sync }, acknowledge) {
      if (interest !== undefined) follow(tab, interest);
      const vital = !handover?.delivered;
      const written =
        handover &&
        (await wiring.change(
          (change) => storeHandover(change, tab, handover, random).then(() => change),
          vital,
          vital,
        ));
      const handled = written?.state.device ?? true;
      acknowledge?.(handled);
      if (handover?.setUser !== undefined) {
        if (wiring.connection !== "online" || !handover.setUser) wiring.setConnection("connecting");
        restart();
      } else if (sync === "anew" || handover?.forget) restart();
      else nudge(!!sync, written);
      if (active || written)
        announce({ revision: written?.state.revision, connection: active ? wiring.connection : undefined });
      return handled;
    },
    flush: sending.flush,
    setActive(next) {
      if (active === next) return;
      active = next;
      wiring.connection = "connecting";
      restart();
    },
  };
}
