import { Rejection } from "../../../shared/bus/errors.ts";
import { parse } from "../../../shared/bus/messages/schema.ts";
import type { WireResponse } from "../../../shared/bus/protocol/wire.ts";
import { readPage } from "../collections/read-page.ts";
import type { AppTypes, QueryContext } from "../runtime/context.ts";
import { withDeadline } from "../runtime/deadline.ts";
import { refusalOf } from "../runtime/refusals.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { BusDb } from "../storage/tables.ts";
import { encodeResponseCursor, encodeUnansweredCursor } from "../streams/cursors.ts";
import type { Heads } from "../streams/heads.ts";
import { ROLL_BACK } from "../transactions/savepoint.ts";
import { collectionCursorAt, cursorAt } from "./freshness.ts";
import { type Question, UNANSWERED } from "./questions.ts";

/** One state of the database, which all the responses of a snapshot are read from. */
interface Source {
  db: BusDb;
  heads: Heads;
  context: QueryContext<AppTypes>;
}

/** Runs a question's handler. Its failure becomes the response's `error`, unless the database is down. */
export async function respond(
  { clock, settings, sizes, hooks, transactions }: Runtime,
  { db, heads, context }: Source,
  question: Question,
): Promise<WireResponse> {
  const { key, name, cursor: heldCursor } = question.asked;
  const current = cursorAt(question, heads);
  const cursor = encodeResponseCursor(current);
  if (question.kind === "refused") return { key, cursor, error: question.refusal };

  const runHandler = (input: unknown): Promise<unknown> =>
    withDeadline(clock, settings.handlerTimeoutMs, async () => question.handler?.run(input, context));
  try {
    if (question.kind === "query") {
      // The schema's output drops any field that the answer leaked by accident.
      return { key, cursor, data: parse(name, question.declared.response, await runHandler(question.input)) };
    }
    const complete = collectionCursorAt(question, heads);
    const { page, lastSentPosition } = await readPage(db, {
      collection: question.declared,
      heldCursor,
      head: complete.head,
      rowsPerPage: sizes.rowsPerPage,
      supply: runHandler,
    });
    return { key, cursor: encodeResponseCursor({ ...complete, lastSentPosition }), page };
  } catch (error) {
    if (transactions.dialect.faultOf(error) === "unavailable") throw error;
    await db.executeQuery(ROLL_BACK);
    if (error instanceof Rejection && question.kind === "query") {
      return { key, cursor, error: refusalOf(error) };
    }
    hooks.onError(error, { during: "query", id: name });
    return { key, cursor: encodeUnansweredCursor(current, heldCursor), error: UNANSWERED };
  }
}
