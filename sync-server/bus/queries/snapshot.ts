import { RECENT_RECEIPTS } from "../../../shared/bus/protocol/limits.ts";
import type { BatchRef, Envelope, Snapshot, WireResponse } from "../../../shared/bus/protocol/wire.ts";
import type { AppTypes, QueryContext, SessionContext } from "../runtime/context.ts";
import { WriteInAnswer } from "../runtime/errors.ts";
import { Fence } from "../runtime/fence.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import type { BusDb } from "../storage/tables.ts";
import { readHeads } from "../streams/heads.ts";
import type { ReadTransaction } from "../transactions/read.ts";
import type { Question } from "./questions.ts";
import { respond } from "./respond.ts";

type Asker = Pick<Envelope, "client" | "settled">;

function refuseToSend(): never {
  throw new WriteInAnswer();
}

function openContext(
  runtime: Runtime,
  { appDb, now }: ReadTransaction,
  user: User,
  fence: Fence,
): QueryContext<AppTypes> {
  const context: SessionContext<AppTypes> = {
    db: fence.around(appDb),
    now,
    sendTo: refuseToSend,
    publish: refuseToSend,
    raise: refuseToSend,
    refresh: refuseToSend,
    changed: refuseToSend,
    defer: refuseToSend,
  };
  return { db: context.db, now, user, session: runtime.session?.open(context) };
}

/** Tells the client which of its batches the responses include, so that it stops predicting those. */
async function readRecentBatches(db: BusDb, { client, settled }: Asker): Promise<BatchRef[]> {
  const receipts = await db
    .selectFrom("bus_receipts")
    .select(["id", "sequence"])
    .where("client", "=", client)
    .where("sequence", ">", settled)
    .orderBy("sequence", "desc")
    .limit(RECENT_RECEIPTS)
    .execute();
  return receipts.map(({ id, sequence }) => ({ id, sequence: Number(sequence) }));
}

/** Answers the questions with one session, from one state of the database. */
export function takeSnapshot(
  runtime: Runtime,
  asker: Asker,
  user: User,
  questions: readonly Question[],
): Promise<Snapshot> {
  return runtime.transactions.read(async (transaction) => {
    const { db, timestamp } = transaction;
    const streams = questions.flatMap((question) => question.streams);
    const heads = await readHeads(db, streams);
    const recent = await readRecentBatches(db, asker);
    const fence = new Fence({ readOnly: true });
    try {
      const source = { db, heads, context: openContext(runtime, transaction, user, fence) };
      const responses: WireResponse[] = [];
      for (const question of questions) responses.push(await respond(runtime, source, question));
      return { timestamp, recent, responses };
    } finally {
      fence.close();
    }
  });
}
