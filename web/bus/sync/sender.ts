import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { Outcome, Reply, SendRequest } from "../../../shared/bus/protocol/wire.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import { putRun, runFrom } from "../outbox/history.ts";
import { markBehind, settle } from "../outbox/outcomes.ts";
import { storeSnapshot } from "../replica/snapshots.ts";
import type { StoredBatch } from "../storage/format.ts";
import { isQuotaError, type Reader } from "../storage/store.ts";
import type { Change } from "../storage/updates.ts";
import { pack } from "./pack.ts";
import { envelopeOf, storeReply, type Wiring } from "./store-reply.ts";
import type { Failure } from "./transport.ts";

const DEADLINE_MS = 30_000;
/** Leaves room for the envelope, and for the commas between the items. */
const LARGEST_BODY = LIMITS.requestBytes - 8192;
const TOO_LARGE: Outcome = {
  status: "failed",
  code: "too-large",
  reason: "This change is too large for the server.",
};

async function waitingRuns(reader: Reader, settled: number, sizes: Sizes): Promise<StoredBatch[][]> {
  const [runs, first] = await Promise.all([
    reader.range("log", settled + 1, settled + sizes.batchesPerRequest + sizes.batchesPerRecord),
    // A clone of this profile may have left a wide gap in the sequence numbers.
    runFrom(reader, settled + 1),
  ]);
  return runs.length ? runs : [first];
}

/**
 * Gives the step that sends the head of the outbox, and stores what became of it.
 * It need not read the store where the runs just `written` are all that waits.
 */
export function createSender(wiring: Wiring): (abort: AbortController, written?: Change) => Promise<boolean> {
  const { store, clock, sizes } = wiring;
  let budget = LARGEST_BODY;
  let timeouts = 0;
  /** Where the outbox was last seen to start, so that one read finds both that and its batches. */
  let lastSettled = Number.MAX_SAFE_INTEGER;

  const giveUp = (id: string, sequence: number): Promise<void> =>
    wiring.change(async ({ writer, state }) => {
      const run = await runFrom(writer, sequence);
      const batch = run.find((one) => one.id === id);
      if (!batch || sequence <= (state.account?.settled ?? 0)) return;
      batch.withdrawn ??= TOO_LARGE;
      state.edits++;
      putRun(writer, run);
    }, true);

  return async (abort, written) => {
    const [state, runs] =
      written?.runs[0]?.[0]?.sequence === lastSettled + 1
        ? [written.state, written.runs]
        : await store.read((reader) =>
            Promise.all([reader.get("state", 0), waitingRuns(reader, lastSettled, sizes)]),
          );
    const sentAs = state?.account;
    if (!sentAs) return false;
    if (sentAs.settled !== lastSettled) {
      lastSettled = sentAs.settled;
      return true;
    }
    const { batches, queries, bytes } = pack(sentAs, runs, budget, sizes.batchesPerRequest);
    const [first] = batches;
    if (!first) {
      budget = LARGEST_BODY;
      return false;
    }

    const request: SendRequest = { ...envelopeOf(sentAs, wiring.random), now: clock.now(), batches, queries };
    let reply: Reply;
    try {
      reply = await wiring.post("send", request, DEADLINE_MS * (1 + Math.min(timeouts, 5)), abort);
      timeouts = 0;
    } catch (error) {
      const { status, timedOut } = error as Failure;
      if (timedOut) timeouts++;
      if (status === 413 || timedOut) budget = bytes / 2;
      if (status === 413 && batches.length + queries.length > 1) return true;
      if (status === 413 && first.commands.length) return giveUp(first.id, first.sequence).then(() => true);
      if (status === 401) wiring.setConnection("signed-out");
      else if (timedOut || !(status || abort.signal.aborted)) wiring.doubt();
      throw error;
    }

    // Only outcomes that name the batches sent, in their order, count.
    const outcomes = new Map<string, Outcome>();
    for (const { id, outcome } of reply.outcomes ?? [])
      if (id === batches[outcomes.size]?.id) outcomes.set(id, outcome);
    const settled = batches[outcomes.size - 1]?.sequence ?? sentAs.settled;
    const keep = (snapshot: Reply["snapshot"]): Promise<unknown> =>
      storeReply(wiring, sentAs, reply, !snapshot, async (change, account) => {
        // Only a plain acceptance leaves a batch as it is, so only then do the copies in hand serve.
        const plain =
          change.state.edits === state.edits &&
          runs.every((run) => run.every((batch) => isPlain(batch, outcomes)));
        const current = plain ? runs : await waitingRuns(change.writer, account.settled, sizes);
        const affected = await settle(change, account, current, outcomes, reply.now);
        const asked = { revision: state.revision, settled, watched: [], at: clock.now() };
        if (snapshot) await storeSnapshot(change, account, snapshot, asked);
        await markBehind(change, affected, account.settled);
      });
    // A store that the outbox itself has filled takes no write until some of that has gone.
    const dropAccepted = (): Promise<void> =>
      store.write(async (writer) => {
        const now = await writer.get("state", 0);
        if (now?.device !== state.device || now.edits !== state.edits) return;
        for (const run of runs) {
          const unsettled = run.filter(({ sequence }) => sequence > sentAs.settled);
          if (!unsettled.every((batch) => outcomes.has(batch.id) && isPlain(batch, outcomes))) return;
          // The last accepted run stays, so that its resend settles them all if the next write fails.
          writer.trim("log", (run[0]?.sequence ?? 1) - 1);
        }
      });
    const whenFull = (otherwise: () => Promise<unknown>) => (error: unknown) =>
      isQuotaError(error) ? otherwise() : Promise.reject(error);
    await keep(reply.snapshot)
      .catch(whenFull(() => keep(undefined)))
      .catch(whenFull(() => dropAccepted().then(() => keep(undefined))));
    lastSettled = settled;
    // A consumer threw on the first batch. It is tried again after a wait.
    if (!outcomes.size && !reply.restored) throw reply;
    return true;
  };
}

function isPlain({ id, withdrawn, outcome }: StoredBatch, outcomes: Map<string, Outcome>): boolean {
  return !withdrawn && !outcome && (outcomes.get(id)?.status ?? "accepted") === "accepted";
}
