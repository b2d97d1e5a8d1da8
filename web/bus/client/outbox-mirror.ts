import type { Outcome } from "../../../shared/bus/protocol/wire.ts";
import type { DebugLog } from "../debug-log.ts";
import { type LogPointers, stateOf } from "../outbox/batch-record.ts";
import { isSettled } from "../outbox/batch-state.ts";
import { erasedOutcome } from "../outbox/erased-outcomes.ts";
import type { ShownBatch } from "../outbox/withdraw.ts";
import type { Parked, Problem, StoredBatch } from "../storage/format.ts";
import type { Account, DeviceState } from "../storage/state.ts";
import { BatchList, type BatchReader } from "./batch-list.ts";
import { groupFollowers } from "./group-followers.ts";
import { type OwnBatches, trackOwnBatches } from "./own-batches.ts";
import { createOutcomeDecoder, type DecodeOutcome } from "./results.ts";
import { type Declarations, isStored, reviveBatch, type TrackedBatch } from "./tracked-batch.ts";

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
  readonly decodeOutcome: DecodeOutcome;
  /** Shows a batch that this tab is handing over. Returns the promise of its outcome. */
  add(batch: TrackedBatch, handover: number, revision: number): Promise<Outcome>;
  /** Takes back a batch that never reached the store. */
  remove(batch: TrackedBatch): void;
  /** Takes in a read of the batches added since the last one. No older batch has changed. */
  extend(read: LogRead): void;
  /** Takes in a read of the whole log from `keepFrom`, of all problems, and of the parked work. */
  replace(read: LogRead, problems: Problem[], parked?: Parked[]): void;
  /**
   * Stops showing this tab's batches, up to a handover, that a read should have found and did not, and tells
   * their outcomes. They were evicted, or have settled and been erased by a full store or a sign-out.
   */
  dropMissing(handover: number, state: DeviceState | undefined): void;
  /** For a cancel to carry, in case the store no longer has the batch. `state` is the one last read. */
  shown(id: string, state: DeviceState | undefined): ShownBatch | undefined;
  createReader(): BatchReader;
  waitingCount(): number;
  /** Those that the user has not dismissed, oldest first. Followers are under their cause. */
  problems(): readonly TrackedBatch[];
  /** The ids of the batches that are listed under a problem. */
  followersOf(id: string): string[];
}

const NO_ACCOUNT: LogPointers = { settled: 0, undoneUpTo: 0 };

export function createOutboxMirror(declarations: Declarations, log: DebugLog): OutboxMirror {
  const list = new BatchList();
  const decodeOutcome = createOutcomeDecoder(declarations, log);
  const own = trackOwnBatches(decodeOutcome);
  let account: Account | undefined;
  let problems: TrackedBatch[] = [];
  /** By id, what is stored outside the log: every user's problems, and the batches that a sign-out put aside. */
  let outsideLog = new Map<string, StoredBatch>();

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
    const batch = own.markFound(record.id) ?? known ?? revive(record);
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
    decodeOutcome,
    add(batch, handover, revision) {
      list.addUnstored(batch);
      return own.add(batch, handover, revision);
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

    replace({ account: next, keepFrom, records }, storedProblems, parked = []) {
      const isSameUser = account?.user === next?.user;
      account = next;
      const putAside = parked.flatMap((work) => [...work.batches, ...work.problems]);
      outsideLog = new Map([...putAside, ...storedProblems].map((record) => [record.id, record]));
      own.markAllNotFound();
      const reusable = isSameUser
        ? [...problems, ...problems.flatMap(({ followers = [] }) => followers), ...list.all]
        : [];
      const known = new Map(reusable.map((batch) => [batch.record.id, batch]));

      const stored = records.map((record) => adopt(record, known.get(record.id)));
      rebuild([...stored, ...(isSameUser ? list.unstored() : [])], keepFrom);
      // Copies, since the same batch may be in the list too, with the log's record.
      const listed = storedProblems
        .filter(({ hidden }) => !hidden)
        .sort((a, b) => a.sequence - b.sequence)
        .map((record) => ({
          ...(known.get(record.id) ?? revive(record)),
          record,
          state: stateNow(record),
          followers: undefined,
        }));
      problems = groupFollowers(listed, account);
    },

    dropMissing(handover, state) {
      for (const { batch, device, revision } of own.notFoundUpTo(handover)) {
        const { id } = batch.record;
        list.removeUnstored(batch);
        if (device !== undefined && device !== state?.device) own.reportEvicted(id);
        // Until it is acknowledged or seen, its handover may have failed.
        else if (state && (device || isStored(batch))) {
          const kept = outsideLog.get(id);
          const outcome = kept ? kept.outcome : erasedOutcome(state, id, revision);
          if (outcome) own.report(id, outcome);
        }
      }
    },

    shown(id, state) {
      const batch = list.all.find(({ record }) => record.id === id);
      const sent = own.get(id);
      if (!batch || !state) return undefined;
      return {
        batch: batch.record,
        revision: sent?.revision ?? state.revision,
        // Read when the cancel's turn comes: until then, the batch itself may be on its way to the store.
        get device() {
          return sent?.device ?? (isStored(batch) ? state.device : undefined);
        },
      };
    },

    createReader: () => list.createReader(),
    waitingCount: () => list.waitingCount,
    problems: () => problems,
    followersOf: (id) =>
      problems.find(({ record }) => record.id === id)?.followers?.map(({ record }) => record.id) ?? [],
  };
}
