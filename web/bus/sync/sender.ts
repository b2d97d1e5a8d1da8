import type {
  AskedQuery,
  Outcome,
  Reply,
  SendRequest,
  WireBatch,
  WireQuery,
} from "../../../shared/bus/protocol/wire.ts";
import { withdrawBatch } from "../outbox/withdraw.ts";
import { readHashes } from "../replica/read-hashes.ts";
import type { Update } from "../storage/updates.ts";
import type { SyncContext } from "./context.ts";
import { NoProgressError, RequestError } from "./errors.ts";
import { createHeadReader, type OutboxHead } from "./outbox-head.ts";
import { type Load, pack } from "./pack.ts";
import type { Step } from "./retry-loop.ts";
import { createSendLimits, TOO_LARGE_STATUS } from "./send-limits.ts";
import { storeSendReply } from "./send-reply.ts";
import { envelopeOf } from "./store-reply.ts";
import type { Attempt } from "./transport.ts";

const TOO_LARGE: Outcome = {
  status: "failed",
  code: "too-large",
  reason: "This change is too large for the server.",
};

/** Gives the step that sends the head of the outbox, and stores what became of it. */
export function createSender(context: SyncContext): Step<Update> {
  const { store, clock, random, sizes, log } = context;
  const headReader = createHeadReader(store, sizes);
  const limits = createSendLimits();

  async function send(
    head: OutboxHead,
    load: Load,
    now: number,
    attempt: Omit<Attempt, "silenceMs">,
  ): ReturnType<Step> {
    const { batches, queries } = load;
    const first = batches[0] as WireBatch;
    // The batches stay in the outbox while the request is under way, and the user may still cancel them.
    log(`Sending batches ${first.sequence} to ${batches.at(-1)?.sequence}.`);
    const request: SendRequest = { ...envelopeOf(head.account, random), now, batches, queries };
    let reply: Reply;
    try {
      reply = await context.post("send", request, { ...attempt, silenceMs: limits.silenceMs() });
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      limits.onFailure(error, load);
      if (error.hasStatus(TOO_LARGE_STATUS)) {
        // `limits` now gives a smaller load. A lone batch cannot be split, and goes without its commands.
        if (batches.length + queries.length > 1) return "again";
        if (first.commands.length > 0) return abandonAsTooLarge(context, first);
      }
      noteConnection(context, error);
      throw error;
    }
    limits.onReply();

    const answeredUpTo = await storeSendReply(context, { head, batches, queries, reply });
    headReader.expectSettled(answeredUpTo);
    // The first batch has no outcome where its consumer threw, and has tries left.
    if (answeredUpTo === head.account.settled && !reply.restored)
      throw new NoProgressError("The server could not run a change, and is trying it again.");
    return "again";
  }

  /** Names the responses that the device holds, so that the reply need carry only what has changed. */
  async function withHashes({ hashes }: OutboxHead, queries: WireQuery[]): Promise<AskedQuery[]> {
    if (queries.length === 0) return queries;
    const known = hashes ?? (await store.read((reader) => readHashes(reader, queries)));
    return queries.map((query) => ({ ...query, hash: known.get(query.key) }));
  }

  return async function sendHead(abort, justWritten) {
    const head = await headReader.read(justWritten);
    if (!head) return "done";

    const now = clock.now();
    const load = pack(head, now, { bytes: limits.bytes(), batches: sizes.batchesPerRequest });
    if (load.batches.length === 0) {
      limits.onOutboxEmpty();
      return "done";
    }
    const queries = await withHashes(head, load.queries);
    return context.awaitedContent.during(queries, (onAnswer) =>
      send(head, { ...load, queries }, now, { abort, onAnswer }),
    );
  };
}

async function abandonAsTooLarge({ update, log }: SyncContext, batch: WireBatch): Promise<"again"> {
  log(`Batch ${batch.sequence} is too large for the server, and is abandoned.`);
  await update({ priority: "vital" }, async (abandoning) => {
    const { account } = abandoning.state;
    if (account) await withdrawBatch(abandoning, account, batch.id, { kind: "abandon", failure: TOO_LARGE });
  });
  return "again";
}

/** One lost send does not show that the device is offline. The poll decides that. */
function noteConnection(context: SyncContext, error: RequestError): void {
  const { kind } = error.failure;
  if (error.hasStatus(401)) context.setConnection("signed-out");
  else if (kind === "timeout" || kind === "network") context.probeConnection();
}
