import type { FaultInjector } from "../world/fault-injector.ts";
import type { Answer } from "../world/server-host.ts";
import type { OutgoingRequest, RequestFault } from "../world/simulated-network.ts";
import type { Dice } from "./dice.ts";

/** A stall can outlast the page's patience with its worker. */
export const LONGEST_STALL_MS = 4500;

/** What a captive portal, a cache or a proxy may answer in the server's place. */
const FOREIGN_ANSWERS: [Answer, ...Answer[]] = [
  { status: 200, body: "<html>Welcome to the hotel's network</html>" },
  { status: 200, body: '{"nonce":"cachedreply","now":0,"outcomes":[]}' },
  { status: 404, body: "Not found" },
  { status: 502, body: "Bad gateway" },
  { status: 429, body: "Slow down", headers: new Headers({ "retry-after": "2" }) },
];

/** The faults that strike by chance. Each seed has only some, so that one kind cannot mask another. */
export interface FaultSchedule extends FaultInjector {
  faultFor(request: OutgoingRequest): RequestFault;
  /** False once it has been stopped. */
  readonly active: boolean;
  /** No more faults from now on. */
  stop(): void;
}

export function createFaultSchedule({ chance, below, pick }: Dice): FaultSchedule {
  // Half of all seeds lack a given fault, and the others have it at more or less than its usual rate.
  const drawRate = (usual: number): number => (chance(0.5) ? usual * pick([0.3, 1, 2]) : 0);
  const slowRates = {
    store: drawRate(0.2),
    toWorker: drawRate(0.2),
    toTab: drawRate(0.2),
    statement: drawRate(0.05),
  };
  const failureRates = { store: drawRate(0.015), toTab: drawRate(0.08), statement: drawRate(0.005) };
  const networkRates = {
    slow: drawRate(0.3),
    lost: drawRate(0.12),
    repeated: drawRate(0.1),
    foreign: drawRate(0.06),
  };
  const stallRate = drawRate(0.03);
  const proxyLimitsBodies = chance(0.2);
  let active = true;

  const latency = (): number => (chance(networkRates.slow) ? below(pick([300, 3000, 12_000])) : below(20));

  return {
    get active() {
      return active;
    },
    stop() {
      active = false;
    },
    delayMs(step) {
      if (!active || !chance(slowRates[step])) return 0;
      return step !== "statement" && chance(stallRate) ? below(LONGEST_STALL_MS) : below(40);
    },
    fails: (step) => active && chance(failureRates[step]),
    faultFor({ path, body }) {
      if (!active) return {};
      const fault: RequestFault = { requestDelayMs: latency(), responseDelayMs: latency() };
      if (chance(networkRates.lost)) {
        fault.lose = pick(["request", "response"]);
        fault.silently = chance(0.2);
      }
      if (chance(networkRates.repeated)) fault.duplicateAfterMs = below(pick([30, 3000, 20_000]));
      if (chance(networkRates.foreign)) fault.proxyAnswer = pick(FOREIGN_ANSWERS);
      if (proxyLimitsBodies && path === "send" && JSON.parse(body).batches.length > 2) {
        fault.proxyAnswer = { status: 413, body: "Too large" };
      }
      return fault;
    },
  };
}
