import type { Outcome } from "../../../shared/bus/protocol/wire.ts";
import type { DecodeOutcome } from "./results.ts";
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
  /** The store's revision as the tab knew it when it sent the batch. */
  readonly revision: number;
  /** The store that took it, once an engine has acknowledged the handover. */
  device?: string;
  /** As far as the tab has read. */
  isInLog?: boolean;
  resolve(outcome: Outcome): void;
}

/** The batches that this tab has sent, each until the promise of its outcome is kept. */
export interface OwnBatches {
  /** Returns the promise of its outcome. */
  add(batch: TrackedBatch, handover: number, revision: number): Promise<Outcome>;
  get(id: string): OwnBatch | undefined;
  isEmpty(): boolean;
  acknowledge(id: string, device: string | undefined): void;
  lastAcknowledgedHandover(): number;
  /** A read has found this batch in the log. Gives it, if it is this tab's. */
  markFound(id: string): TrackedBatch | undefined;
  /** Comes before a read of the whole log is taken in. */
  markAllNotFound(): void;
  /** Those of this handover and of earlier ones. */
  notFoundUpTo(handover: number): OwnBatch[];
  /** Does nothing for another tab's batch. */
  report(id: string, outcome: Outcome): void;
  reportEvicted(id: string): void;
  /** The store is a new one, so the batches that were seen in the old one are gone. */
  reportAllStoredEvicted(): void;
  forget(id: string): void;
}

export function trackOwnBatches(decodeOutcome: DecodeOutcome): OwnBatches {
  const byId = new Map<string, OwnBatch>();
  let lastAcknowledged = 0;

  function report(id: string, outcome: Outcome): void {
    const own = byId.get(id);
    own?.resolve(decodeOutcome(outcome, own.batch.record));
    byId.delete(id);
  }

  return {
    add: (batch, handover, revision) =>
      new Promise((resolve) => byId.set(batch.record.id, { batch, handover, revision, resolve })),
    get: (id) => byId.get(id),
    isEmpty: () => byId.size === 0,
    acknowledge(id, device) {
      const own = byId.get(id);
      if (!own) return;
      own.device = device;
      lastAcknowledged = own.handover;
    },
    lastAcknowledgedHandover: () => lastAcknowledged,
    markFound(id) {
      const own = byId.get(id);
      if (own) own.isInLog = true;
      return own?.batch;
    },
    markAllNotFound() {
      for (const own of byId.values()) own.isInLog = false;
    },
    notFoundUpTo: (handover) => [...byId.values()].filter((own) => own.handover <= handover && !own.isInLog),
    report,
    reportEvicted: (id) => report(id, EVICTED),
    reportAllStoredEvicted() {
      for (const [id, { batch }] of byId) if (isStored(batch)) report(id, EVICTED);
    },
    forget: (id) => byId.delete(id),
  };
}
