import { CATALOGUE_BUSY } from "../../../shared/library/public-catalogue.ts";
import { HttpError } from "../accounts/http-error.ts";

interface Usage {
  requests: number;
  busyMs: number;
}

const PERIOD_MS = 10_000;
/** A class of thirty behind one address can each search once a second. */
const FOR_ONE_ADDRESS: Usage = { requests: 300, busyMs: 4000 };
/** However many addresses ask, the desk keeps two fifths of the server's time. */
const FOR_ALL: Usage = { requests: 1000, busyMs: 6000 };

interface Period {
  endsAt: number;
  all: Usage;
  /** Only a request that is let in adds an address, so `FOR_ALL` bounds the memory. */
  byAddress: Map<string, Usage>;
}

/**
 * Limits what people who are not signed in may ask of this node. It counts time as well as requests, since a search
 * of 100,000 titles costs far more than one of 1,000. `Attempts` has no such measure, and no bound on its keys.
 */
export class VisitorLimits {
  readonly #now: () => number;
  #period: Period | undefined;
  #lastTurn: Promise<unknown> = Promise.resolve();

  constructor(now = (): number => performance.now()) {
    this.#now = now;
  }

  /** Runs one visitor's work at a time, so that visitors take one database connection. Throws a 429 past a limit. */
  async run<Result>(address: string, work: () => Promise<Result>): Promise<Result> {
    for (const usage of this.#admit(address, "requests")) usage.requests++;
    const turn = this.#lastTurn.then(async () => {
      const usages = this.#admit(address, "busyMs");
      const startedAt = this.#now();
      try {
        return await work();
      } finally {
        for (const usage of usages) usage.busyMs += this.#now() - startedAt;
      }
    });
    this.#lastTurn = turn.catch(() => {});
    return turn;
  }

  /** Gives the usages to add to: the address's own, and everyone's. */
  #admit(address: string, measure: keyof Usage): Usage[] {
    const now = this.#now();
    if (!this.#period || this.#period.endsAt <= now) {
      this.#period = { endsAt: now + PERIOD_MS, all: { requests: 0, busyMs: 0 }, byAddress: new Map() };
    }
    const { endsAt, all, byAddress } = this.#period;
    const own = byAddress.get(address) ?? { requests: 0, busyMs: 0 };
    if (own[measure] >= FOR_ONE_ADDRESS[measure] || all[measure] >= FOR_ALL[measure]) {
      const reason = "Many people are searching just now. Try again in a few seconds.";
      const retryAfter = `${Math.ceil((endsAt - now) / 1000)}`;
      throw new HttpError(429, { code: CATALOGUE_BUSY, reason }, { "retry-after": retryAfter });
    }
    byAddress.set(address, own);
    return [own, all];
  }
}
