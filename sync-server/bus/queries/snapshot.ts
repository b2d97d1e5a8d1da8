import { Rejection } from "../../../shared/bus/errors.ts";
import type { QueryType } from "../../../shared/bus/messages/declarations.ts";
import { parse } from "../../../shared/bus/messages/schema.ts";
import { RECENT_RECEIPTS } from "../../../shared/bus/protocol/limits.ts";
import type { Envelope, Snapshot, WireResponse } from "../../../shared/bus/protocol/wire.ts";
import { readPage } from "../collections/read-page.ts";
import type { AppTypes, QueryContext, SessionContext } from "../runtime/context.ts";
import { Fence, READ_ONLY } from "../runtime/fence.ts";
import { type Runtime, type User, withDeadline } from "../runtime/runtime.ts";
import { type Heads, readHeads } from "../streams/heads.ts";
import { type Reading, ROLL_BACK } from "../transactions/transactions.ts";
import { currentCursor, type Question, UNANSWERED, unansweredCursor } from "./questions.ts";

function refuseToSend(): never {
  throw new Error(READ_ONLY);
}

function openContext(
  runtime: Runtime,
  { appDb, now }: Reading,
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

async function respond(
  runtime: Runtime,
  reading: Reading,
  question: Question,
  heads: Heads,
  context: QueryContext<AppTypes>,
): Promise<WireResponse> {
  const { key, name } = question.asked;
  const cursor = currentCursor(question, heads);
  if (question.refusal) return { key, cursor, error: question.refusal };
  const { declared, handler } = question.route;
  const run = (input: unknown): Promise<unknown> =>
    withDeadline(runtime.clock, runtime.settings.handlerTimeoutMs, async () => handler?.run(input, context));
  try {
    if (declared.kind === "collection")
      return await readPage(reading.db, declared, question, heads, runtime.sizes.rowsPerPage, run);
    // The schema's output drops any field that the answer leaked by accident.
    return { key, cursor, data: parse(name, (declared as QueryType).response, await run(question.input)) };
  } catch (error) {
    if (runtime.transactions.dialect.faultOf(error) === "unavailable") throw error;
    await reading.db.executeQuery(ROLL_BACK);
    if (error instanceof Rejection && declared.kind === "query") {
      return { key, cursor, error: { code: error.code, reason: error.message } };
    }
    runtime.hooks.onError(error, { during: "query", id: name });
    return { key, cursor: unansweredCursor(question, heads), error: UNANSWERED };
  }
}

/** Answers the questions with one session, from one state of the database. */
export function takeSnapshot(
  runtime: Runtime,
  { client, settled }: Pick<Envelope, "client" | "settled">,
  user: User,
  questions: readonly Question[],
): Promise<Snapshot> {
  return runtime.transactions.read(async (reading) => {
    const { db, timestamp } = reading;
    const heads = await readHeads(
      db,
      questions.flatMap(({ streams }) => streams),
    );
    const receipts = await db
      .selectFrom("bus_receipts")
      .select(["id", "sequence"])
      .where("client", "=", client)
      .where("sequence", ">", settled)
      .orderBy("sequence", "desc")
      .limit(RECENT_RECEIPTS)
      .execute();
    const fence = new Fence(true);
    try {
      const context = openContext(runtime, reading, user, fence);
      const responses: WireResponse[] = [];
      for (const question of questions)
        responses.push(await respond(runtime, reading, question, heads, context));
      const recent = receipts.map(({ id, sequence }) => ({ id, sequence: Number(sequence) }));
      return { timestamp, recent, responses };
    } finally {
      fence.closed = true;
    }
  });
}
