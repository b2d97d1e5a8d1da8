import type { Outcome } from "../../../shared/bus/protocol/wire.ts";
import { isStored, type TrackedBatch } from "./tracked-batch.ts";

const EVICTED: Outcome = {
  status: "failed",
  code: "evicted",
  reason: "The browser erased this app's storage.",
};

export interface OwnBatch {
  readonly batch: TrackedBatch;
  /** The number of the handover that carries it. */
  readonly handover: number;
  /** The store that took it, once an engine has acknowledged the handover. */
  device?: string;
  resolve(outcome: Outcome): void;
}

/** The batches that this tab has sent, each until the promise of its outcome is kept. */
export interface OwnBatches {
  /** Returns the promise of its outcome. */
  add(batch: TrackedBatch, handover: number): Promise<Outcome>;
  get(id: string): TrackedBatch | undefined;
  isEmpty(): boolean;
  acknowledge(id: string, device: string | undefined): void;
  lastAcknowledgedHandover(): number;
  /** Those of this handover and of earlier ones that the tab has not found in the store. */
  unseenUpTo(handover: number): OwnBatch[];
  /** Does nothing for another tab's batch. */
  report(id: string, outcome: Outcome): void;
  reportEvicted(id: string): void;
  /** The store is a new one, so the batches that were seen in the old one are gone. */
  reportAllStoredEvicted(): void;
  forget(id: string): void;
}

export function trackOwnBatches(): OwnBatches {
  const byId = new Map<string, OwnBatch>();
  let lastAcknowledged = 0;

  function report(id: string, outcome: Outcome): void {
    byId.get(id)?.resolve(outcome);
    byId.delete(id);
  }

  return {
    add: (batch, handover) =>
      new Promise((resolve) => byId.set(batch.record.id, { batch, handover, resolve })),
    get: (id) => byId.get(id)?.batch,
    isEmpty: () => byId.size === 0,
    acknowledge(id, device) {
      const own = byId.get(id);
      if (!own) return;
      own.device = device;
      lastAcknowledged = own.handover;
    },
    lastAcknowledgedHandover: () => lastAcknowledged,
    unseenUpTo: (handover) =>
      [...byId.values()].filter((own) => own.handover <= handover && !isStored(own.batch)),
    report,
    reportEvicted: (id) => report(id, EVICTED),
    reportAllStoredEvicted() {
      for (const [id, { batch }] of byId) if (isStored(batch)) report(id, EVICTED);
    },
    forget: (id) => byId.delete(id),
  };
}
