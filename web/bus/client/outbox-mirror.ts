import type { Outcome } from "../../../shared/bus/protocol/wire.ts";
import type { DebugLog } from "../debug-log.ts";
import { type LogPointers, stateOf } from "../outbox/batch-record.ts";
import { isSettled } from "../outbox/batch-state.ts";
import type { Problem, StoredBatch } from "../storage/format.ts";
import type { Account } from "../storage/state.ts";
import { BatchList, type BatchReader } from "./batch-list.ts";
import { type OwnBatches, trackOwnBatches } from "./own-batches.ts";
import { type Declarations, reviveBatch, type TrackedBatch } from "./tracked-batch.ts";

/** What one read of the store found of the log. */
export interface LogRead {
  account: Account | undefined;
  /** No view predicts a batch before this sequence number any more, so those are let go. */
  keepFrom: number;
  records: StoredBatch[];
}

/**
 * A tab's copy of the outbox and the problems. It also holds the batches on their way to the store, and the
 * accepted ones that some response on screen does not include yet.
 */
export interface OutboxMirror {
  readonly own: OwnBatches;
  /** Shows a batch that this tab is handing over. Returns the promise of its outcome. */
  add(batch: TrackedBatch, handover: number): Promise<Outcome>;
  /** Takes back a batch that never reached the store. */
  remove(batch: TrackedBatch): void;
  /** Takes in a read of the batches added since the last one. No older batch has changed. */
  extend(read: LogRead): void;
  /** Takes in a read of the whole log from `keepFrom`, and of all problems. */
  replace(read: LogRead, problems: Problem[]): void;
  /**
   * Stops showing this tab's batches, up to a handover, that a read should have found and did not.
   * They were evicted, or have settled and been dropped by a full store.
   */
  dropMissing(handover: number, device: string | undefined): void;
  createReader(): BatchReader;
  waitingCount(): number;
  /** Those that the user has not dismissed, oldest first. */
  problems(): readonly TrackedBatch[];
}

const NO_ACCOUNT: LogPointers = { settled: 0, undoneUpTo: 0 };

export function createOutboxMirror(declarations: Declarations, log: DebugLog): OutboxMirror {
  const list = new BatchList();
  const own = trackOwnBatches();
  let account: Account | undefined;
  let problems: TrackedBatch[] = [];

  const stateNow = (record: StoredBatch): TrackedBatch["state"] => stateOf(record, account ?? NO_ACCOUNT);

  function revive(record: StoredBatch): TrackedBatch {
    return {
      ...reviveBatch(declarations, record, account?.user ?? "", log),
      record,
      state: stateNow(record),
    };
  }

  /** Reuses the batch where this tab knows it, so that its predictions are not worked out again. */
  function adopt(record: StoredBatch, known?: TrackedBatch): TrackedBatch {
    const batch = own.get(record.id) ?? known ?? revive(record);
    batch.record = record;
    batch.state = stateNow(record);
    return batch;
  }

  function rebuild(batches: TrackedBatch[], keepFrom: number): void {
    for (const batch of batches) {
      batch.state = stateNow(batch.record);
      if (isSettled(batch.state)) own.report(batch.record.id, batch.state.outcome);
    }
    list.replace(batches.filter(({ record }) => record.sequence >= keepFrom));
  }

  function remove(batch: TrackedBatch): void {
    own.forget(batch.record.id);
    list.removeUnstored(batch);
  }

  return {
    own,
    add(batch, handover) {
      list.addUnstored(batch);
      return own.add(batch, handover);
    },
    remove,

    extend({ account: next, keepFrom, records }) {
      const noneSettled = (account?.settled ?? 0) === next?.settled;
      const noneLetGo = keepFrom <= (list.all[0]?.record.sequence ?? keepFrom);
      account = next;
      const added = records.map((record) => adopt(record));
      // The usual case while offline. The views need then apply only the new batches' predictions.
      if (noneSettled && noneLetGo && list.tryAddStored(added)) return;
      rebuild([...list.stored(), ...added, ...list.unstored()], keepFrom);
    },

    replace({ account: next, keepFrom, records }, storedProblems) {
      const isSameUser = account?.user === next?.user;
      account = next;
      const reusable = isSameUser ? [...problems, ...list.all] : [];
      const known = new Map(reusable.map((batch) => [batch.record.id, batch]));

      const stored = records.map((record) => adopt(record, known.get(record.id)));
      rebuild([...stored, ...(isSameUser ? list.unstored() : [])], keepFrom);
      // Copies, since the same batch may be in the list too, with the log's record.
      problems = storedProblems
        .filter(({ hidden }) => !hidden)
        .sort((a, b) => a.sequence - b.sequence)
        .map((record) => ({ ...(known.get(record.id) ?? revive(record)), record, state: stateNow(record) }));
    },

    dropMissing(handover, device) {
      for (const { batch, device: storedOn } of own.unseenUpTo(handover)) {
        const wasEvicted = storedOn !== undefined && storedOn !== device;
        if (wasEvicted) own.reportEvicted(batch.record.id);
        // One that a sign-out has put aside is in no list, and still gets its outcome when its user returns.
        if (wasEvicted || list.all.includes(batch)) remove(batch);
      }
    },

    createReader: () => list.createReader(),
    waitingCount: () => list.waitingCount,
    problems: () => problems,
  };
}
