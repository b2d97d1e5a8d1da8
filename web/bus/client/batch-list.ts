import { hasNoOutcomeYet, isStored, type TrackedBatch } from "./tracked-batch.ts";

/** Follows a `BatchList`, so that a long outbox is not gone through again for each new batch. */
export interface BatchReader {
  /** The batches added since the last read. With `anew`, it is all of them, and earlier reads are void. */
  read(): { anew: boolean; batches: TrackedBatch[] };
  /** Has the next read start anew. */
  rewind(): void;
}

/** A tab's batches in order: the stored ones by sequence number, and then those on their way to the store. */
export class BatchList {
  /** It only ever grows. Any other change makes a new array, which is how readers know to start anew. */
  #batches: TrackedBatch[] = [];
  #storedCount = 0;
  #waitingCount = 0;

  get all(): readonly TrackedBatch[] {
    return this.#batches;
  }

  get waitingCount(): number {
    return this.#waitingCount;
  }

  /** Those that were stored when the list was last brought up to date. */
  stored(): TrackedBatch[] {
    return this.#batches.slice(0, this.#storedCount);
  }

  unstored(): TrackedBatch[] {
    return this.#batches.slice(this.#storedCount).filter((batch) => !isStored(batch));
  }

  addUnstored(batch: TrackedBatch): void {
    this.#batches.push(batch);
    this.#waitingCount++;
  }

  /** It does not count the list again, since a full store may refuse thousands of batches at once. */
  removeUnstored(batch: TrackedBatch): void {
    const index = this.#batches.indexOf(batch);
    if (index < 0) return;
    this.#batches = this.#batches.slice();
    this.#batches.splice(index, 1);
    this.#waitingCount--;
  }

  /**
   * Takes in waiting batches that were just found in the store, if that leaves the order as it is.
   * Returns `false`, and changes nothing, where another tab's batch has got in ahead of one of ours.
   */
  tryAddStored(batches: TrackedBatch[]): boolean {
    const expected = this.#batches.slice(this.#storedCount, this.#storedCount + batches.length);
    if (expected.some((batch, index) => batch !== batches[index])) return false;
    for (const batch of batches.slice(expected.length)) {
      this.#batches.push(batch);
      this.#waitingCount++;
    }
    this.#storedCount += batches.length;
    return true;
  }

  replace(batches: TrackedBatch[]): void {
    this.#batches = batches;
    this.#storedCount = batches.filter(isStored).length;
    this.#waitingCount = batches.filter(hasNoOutcomeYet).length;
  }

  createReader(): BatchReader {
    let source: TrackedBatch[] | undefined;
    let readCount = 0;
    return {
      read: () => {
        const anew = source !== this.#batches;
        const batches = this.#batches.slice(anew ? 0 : readCount);
        source = this.#batches;
        readCount = source.length;
        return { anew, batches };
      },
      rewind() {
        source = undefined;
      },
    };
  }
}
