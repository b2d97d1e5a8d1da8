import type { FaultInjector } from "../world/fault-injector.ts";
import type { Answer } from "../world/server-host.ts";
import type { OutgoingRequest, RequestFault } from "../world/simulated-network.ts";
import type { Dice } from "./dice.ts";

/** A stall can outlast the page's patience with its worker. */
export const LONGEST_STALL_MS = 4500;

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
  const rate = (usual: number): number => (chance(0.5) ? usual * pick([0.3, 1, 2]) : 0);
  const slow = { store: rate(0.2), toWorker: rate(0.2), toTab: rate(0.2), statement: rate(0.05) };
  const failing = { store: rate(0.015), toTab: rate(0.08), statement: rate(0.005) };
  const network = { slow: rate(0.3), lost: rate(0.12), repeated: rate(0.1), foreign: rate(0.06) };
  const stalls = rate(0.03);
  const bodyLimited = chance(0.2);
  let active = true;

  const latency = (): number => (chance(network.slow) ? below(pick([300, 3000, 12_000])) : below(20));

  return {
    get active() {
      return active;
    },
    stop() {
      active = false;
    },
    delayMs(step) {
      if (!active || !chance(slow[step])) return 0;
      return step !== "statement" && chance(stalls) ? below(LONGEST_STALL_MS) : below(40);
    },
    fails: (step) => active && chance(failing[step]),
    faultFor({ path, body }) {
      if (!active) return {};
      const fault: RequestFault = { requestDelayMs: latency(), responseDelayMs: latency() };
      if (chance(network.lost)) {
        fault.lose = pick(["request", "response"]);
        fault.silently = chance(0.2);
      }
      if (chance(network.repeated)) fault.duplicateAfterMs = below(pick([30, 3000, 20_000]));
      if (chance(network.foreign)) fault.proxyAnswer = pick(FOREIGN_ANSWERS);
      if (bodyLimited && path === "send" && JSON.parse(body).batches.length > 2) {
        fault.proxyAnswer = { status: 413, body: "Too large" };
      }
      return fault;
    },
  };
}
