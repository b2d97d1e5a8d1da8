import type { Outcome } from "../../../shared/bus/protocol/wire.ts";
import { isStored, type TrackedBatch } from "./tracked-batch.ts";

const EVICTED: Outcome = {
  status: "failed",
  code: "evicted",
  reason: "The browser erased this app's storage.",
};

/** A batch that an engine has said it stored, and that this tab has yet to find in the store. */
export interface Acknowledged {
  batch: TrackedBatch;
  /** The store that took it. */
  device: string;
}

/** The batches that this tab has sent, each until the promise of its outcome is kept. */
export interface OwnBatches {
  /** Returns the promise of its outcome. */
  add(batch: TrackedBatch): Promise<Outcome>;
  get(id: string): TrackedBatch | undefined;
  isEmpty(): boolean;
  acknowledge(id: string, device: string | undefined): void;
  acknowledgedButUnseen(): Acknowledged[];
  /** Does nothing for another tab's batch. */
  report(id: string, outcome: Outcome): void;
  reportEvicted(id: string): void;
  /** The store is a new one, so the batches that were seen in the old one are gone. */
  reportAllStoredEvicted(): void;
  forget(id: string): void;
}

export function trackOwnBatches(): OwnBatches {
  const byId = new Map<string, { batch: TrackedBatch; device?: string; resolve(outcome: Outcome): void }>();

  function report(id: string, outcome: Outcome): void {
    byId.get(id)?.resolve(outcome);
    byId.delete(id);
  }

  return {
    add: (batch) => new Promise((resolve) => byId.set(batch.record.id, { batch, resolve })),
    get: (id) => byId.get(id)?.batch,
    isEmpty: () => byId.size === 0,
    acknowledge(id, device) {
      const own = byId.get(id);
      if (own) own.device = device;
    },
    acknowledgedButUnseen: () =>
      [...byId.values()].flatMap(({ batch, device }) =>
        device && !isStored(batch) ? { batch, device } : [],
      ),
    report,
    reportEvicted: (id) => report(id, EVICTED),
    reportAllStoredEvicted() {
      for (const [id, { batch }] of byId) if (isStored(batch)) report(id, EVICTED);
    },
    forget: (id) => byId.delete(id),
  };
}
