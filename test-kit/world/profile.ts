import type { Clock } from "../../shared/bus/clock.ts";
import type { Messages } from "../../shared/bus/messages/registry.ts";
import type { Random } from "../../shared/bus/random.ts";
import { SIZES, type Sizes } from "../../shared/bus/sizes.ts";
import { buildClient, type Link } from "../../web/bus/client/build-client.ts";
import type { Client } from "../../web/bus/client/types.ts";
import type { Call, Handled, News } from "../../web/bus/hosting/calls.ts";
import { createEngine, type Engine } from "../../web/bus/hosting/engine.ts";
import type { Fetch } from "../../web/bus/sync/transport.ts";
import { type Mishaps, NO_MISHAPS } from "./fault-injector.ts";
import { copy, Disk } from "./memory-store.ts";
import { Life, never } from "./simulated-process.ts";

/** How long the worker has to answer, before the page does the work itself. */
const WATCHDOG_MS = 3000;

export interface ProfileOptions {
  messages: Messages;
  clock: Clock;
  random: Random;
  fetch: Fetch;
  sizes?: Sizes;
  disk?: Disk;
  mishaps?: Mishaps;
}

export interface Tab {
  readonly client: Client;
  /** Ending it closes the tab without a word to the engine, as a crash does. */
  readonly life: Life;
}

interface Host {
  engine: Engine;
  life: Life;
}

/** A browser profile without a browser: real clients in tabs, and a real engine in a worker, on one store. */
export class Profile {
  readonly disk: Disk;
  readonly tabs = new Set<Tab>();
  hadTwoEngines = false;
  readonly #options: Required<ProfileOptions>;
  readonly #listeners = new Set<(news: News) => void>();
  #worker: Host | undefined;

  constructor({ disk = new Disk(), mishaps = NO_MISHAPS, sizes = SIZES, ...options }: ProfileOptions) {
    this.disk = disk;
    this.#options = { ...options, disk, mishaps, sizes };
  }

  /** The worker, which is started if it is not running. */
  worker(): Host {
    if (!this.#worker?.life.alive) this.#worker = this.#startEngine();
    return this.#worker;
  }

  openTab(messages = this.#options.messages): Tab {
    const { clock, random, sizes, mishaps } = this.#options;
    const life = new Life(clock);
    const store = this.disk.connect(life, mishaps);
    const connect = (onNews: (news: News) => void): Link => this.#link(life, onNews);
    const tab = {
      life,
      client: buildClient({ messages }, { store, clock: life.clock, random, sizes, connect }),
    };
    this.tabs.add(tab);
    life.onEnd(() => this.tabs.delete(tab));
    return tab;
  }

  /** Kills the tabs and the worker. */
  quit(): void {
    for (const { life } of this.tabs) life.end();
    this.#worker?.life.end();
  }

  #startEngine(): Host {
    const { clock, random, sizes, fetch, mishaps } = this.#options;
    const life = new Life(clock);
    const engine = createEngine({
      store: this.disk.connect(life, mishaps),
      clock: life.clock,
      random,
      sizes,
      announce: (news) => {
        if (life.step()) for (const listener of this.#listeners) listener(news);
      },
      async fetch(url, init) {
        if (!life.step()) return never();
        const abort = new AbortController();
        const hangUp = (): void => abort.abort();
        if (init.signal?.aborted) hangUp();
        init.signal?.addEventListener("abort", hangUp);
        const forget = life.onEnd(hangUp);
        const response = fetch(url, { ...init, signal: abort.signal });
        await response.then(forget, forget);
        return life.step() ? response : never();
      },
    });
    return { engine, life };
  }

  // As in a browser, a tab whose worker does not answer hosts a second engine until it does.
  #link(life: Life, onNews: (news: News) => void): Link {
    const { clock, mishaps } = this.#options;
    let local: Host | undefined;
    let posted: Promise<unknown> = Promise.resolve();

    const listener = async (news: News): Promise<void> => {
      if (mishaps.fails("news")) return;
      await life.pause(mishaps.lag("news"));
      if (life.alive) onNews(news);
    };
    const retire = (): void => {
      local?.engine.setActive(false);
      local = undefined;
    };
    this.#listeners.add(listener);
    life.onEnd(() => this.#listeners.delete(listener));

    const askWorker = (call: Call): Promise<Handled | false> =>
      new Promise((resolve, reject) => {
        const cancel = life.clock.after(WATCHDOG_MS, () => resolve(false));
        const ms = mishaps.lag("call");
        // Messages keep their order, and arrive even if the tab has closed meanwhile.
        const travelled = ms ? new Promise<void>((resume) => clock.after(ms, resume)) : undefined;
        posted = posted.then(() => travelled);
        posted.then(async () => {
          const worker = this.worker();
          const answer = worker.engine.receive(call);
          await answer.catch(() => {});
          if (!worker.life.step() || mishaps.fails("news")) return;
          await life.pause(mishaps.lag("news"));
          cancel();
          if (life.alive) answer.then(resolve, reject);
        });
      });

    return {
      host: () => (local ? "page" : "worker"),
      call: async (original) => {
        if (!life.step()) return never();
        const call = copy(original);
        if (!local) {
          const handled = await askWorker(call);
          if (handled) return handled;
        } else if (!call.handover) {
          askWorker({ ...call, sync: "anew" }).then((handled) => {
            if (!handled || !local) return;
            retire();
            onNews({ started: true });
          });
        }
        if (!local) {
          const host = this.#startEngine();
          life.onEnd(() => host.life.end());
          local = host;
          this.hadTwoEngines = true;
        }
        const handled = await local.engine.receive(call);
        return life.alive ? handled : never();
      },
      close: () => life.end(),
    };
  }
}
