import type { Reply, SendRequest, WireBatch } from "../../../shared/bus/protocol/wire.ts";
import type { BatchInfo } from "../runtime/options.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import { createCommitter, type Run, type RunResult } from "./commit-batches.ts";

/** After this long, a request answers with what it has, well before the client's deadline. */
const WORK_MS = 5000;

export type Received = Required<Pick<Reply, "outcomes">> & Pick<Reply, "restored">;

export function batchInfo(client: string, user: User, { id, commands }: WireBatch): BatchInfo {
  return { id, client, user: user.id, commands: commands.map(({ name }) => name) };
}

/** Gives the function that runs a request's batches in order, and stops at the first without an outcome. */
export function createReceiver(runtime: Runtime): (request: SendRequest, user: User) => Promise<Received> {
  const { clock, hooks } = runtime;
  const { dialect } = runtime.transactions;
  const commit = createCommitter(runtime);

  // A deferred constraint fails the whole commit. Halving finds the batch to blame.
  async function commitLeading(run: Run): Promise<RunResult> {
    try {
      return await commit(run);
    } catch (error) {
      if (dialect.faultOf(error) !== "data") throw error;
      if (run.batches.length === 1) return commit({ ...run, refused: { error } });
      return commitLeading({ ...run, batches: run.batches.slice(0, run.batches.length >> 1) });
    }
  }

  return async ({ client, settled, previous, batches, now }, user) => {
    const arrival = clock.now();
    for (const batch of batches) {
      batch.sentAt = Math.round(Math.max(0, Math.min(arrival, batch.sentAt + (arrival - now))));
      hooks.onArrival?.(batchInfo(client, user, batch));
    }

    const outcomes: Received["outcomes"] = [];
    while (outcomes.length < batches.length && clock.now() - arrival < WORK_MS) {
      const next = batches.slice(outcomes.length, outcomes.length + dialect.batchesPerTransaction);
      let result: RunResult;
      try {
        result = await commitLeading({ client, user, settled, previous, batches: next });
      } catch (error) {
        if (outcomes.length === 0) throw error;
        hooks.onError(error, { during: "commit" });
        break;
      }
      if (result.restored) return { outcomes: [], restored: result.restored };
      for (const [index, { outcome, thrown, repeated }] of result.settlements.entries()) {
        const batch = next[index] as WireBatch;
        if (thrown) hooks.onError(thrown.error, { during: "batch", id: batch.id });
        if (!outcome) return { outcomes };
        if (!repeated) hooks.onCompletion?.(batchInfo(client, user, batch), outcome);
        outcomes.push({ id: batch.id, sequence: batch.sequence, outcome });
      }
    }
    return { outcomes };
  };
}
