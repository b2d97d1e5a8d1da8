import type { Mishaps } from "../world/fault-injector.ts";
import type { Answer } from "../world/server-host.ts";
import type { Exchange, Fate } from "../world/simulated-network.ts";
import type { Dice } from "./dice.ts";

const FOREIGN_ANSWERS: [Answer, ...Answer[]] = [
  { status: 200, body: "<html>Welcome to the hotel's network</html>" },
  { status: 200, body: '{"nonce":"cachedreply","now":0,"outcomes":[]}' },
  { status: 404, body: "Not found" },
  { status: 502, body: "Bad gateway" },
  { status: 429, body: "Slow down", headers: new Headers({ "retry-after": "2" }) },
];

/** The faults that strike by chance. Each seed has only some, so that one kind cannot mask another. */
export interface Weather extends Mishaps {
  fate(exchange: Exchange): Fate;
  /** Whether a batch, or a copy of one, is still on its way to the server. */
  hasStragglers(): boolean;
  /** No more faults from now on. */
  clear(): void;
}

export function createWeather({ chance, below, pick }: Dice, now: () => number): Weather {
  const rate = (usual: number): number => (chance(0.5) ? usual * pick([0.3, 1, 2]) : 0);
  const slow = { store: rate(0.2), call: rate(0.2), news: rate(0.2), statement: rate(0.05) };
  const failing = { store: rate(0.015), news: rate(0.08), statement: rate(0.005) };
  const network = { slow: rate(0.3), lost: rate(0.12), repeated: rate(0.1), foreign: rate(0.06) };
  const stalls = rate(0.03);
  const bodyLimited = chance(0.2);
  let stormy = true;
  let lastArrival = 0;

  const latency = (): number => (chance(network.slow) ? below(pick([300, 3000, 12_000])) : below(20));

  return {
    hasStragglers: () => lastArrival >= now(),
    clear() {
      stormy = false;
    },
    lag(step) {
      if (!stormy || !chance(slow[step])) return 0;
      // A stall outlasts the page's patience with its worker.
      return step !== "statement" && chance(stalls) ? below(4500) : below(40);
    },
    fails: (step) => stormy && chance(failing[step]),
    fate({ path, body }) {
      if (!stormy) return {};
      const fate: Fate = { there: latency(), back: latency() };
      if (chance(network.lost)) {
        fate.lose = pick(["request", "response"]);
        fate.silently = chance(0.2);
      }
      if (chance(network.repeated)) fate.again = below(pick([30, 3000, 20_000]));
      if (chance(network.foreign)) fate.answer = pick(FOREIGN_ANSWERS);
      if (bodyLimited && path === "send" && JSON.parse(body).batches.length > 2) {
        fate.answer = { status: 413, body: "Too large" };
      }
      if (path === "send")
        lastArrival = Math.max(lastArrival, now() + Math.max(fate.there ?? 0, fate.again ?? 0));
      return fate;
    },
  };
}
