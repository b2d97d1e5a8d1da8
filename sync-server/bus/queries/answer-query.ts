import { inspect } from "node:util";
import { Rejection } from "../../../shared/bus/errors.ts";
import { stableJson } from "../../../shared/bus/json.ts";
import { encodeOutput } from "../../../shared/bus/messages/output.ts";
import { contentOf, wholeFields } from "../responses/content.ts";
import type { Answer, SharedQuestion } from "../responses/share.ts";
import type { AppTypes, QueryContext } from "../runtime/context.ts";
import { HandlerTimeout } from "../runtime/errors.ts";
import { refusalOf } from "../runtime/refusals.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { findWaiting } from "../storage/find-waiting.ts";
import { encodeResponseCursor, provisional, type ResponseCursor } from "../streams/cursors.ts";
import type { Head } from "../streams/heads.ts";
import { answerOnce } from "./answer-once.ts";
import type { QueryQuestion } from "./questions.ts";
import type { Source } from "./source.ts";

const IN_FULL = { depth: null, maxArrayLength: null, maxStringLength: null, sorted: true };

async function runHandler(
  { answerer }: Source,
  { asked, declared, handler, input }: QueryQuestion,
): Promise<Answer> {
  try {
    const output = encodeOutput(asked.name, declared.response, await answerer.run(handler, input));
    return { kind: "response", content: contentOf(output) };
  } catch (error) {
    if (error instanceof Rejection)
      return { kind: "refusal", content: contentOf({ data: refusalOf(error) }) };
    throw error;
  }
}

function toShared(
  { heads }: Source,
  { asked, declared, input, dependencies }: QueryQuestion,
): SharedQuestion {
  return {
    // Not the key, which is whatever the client says. The input counts both as it came and as it was read, since
    // an upgrade may take apart the first, and the second may hide what it holds.
    identity: stableJson([asked.name, asked.version ?? 1, asked.input, inspect(input, IN_FULL)]) as string,
    versions: new Map(dependencies.map((stream) => [stream, (heads.get(stream) as Head).version])),
    maxAge: declared(asked.input as never).maxAge,
    failsForAll: (error) => error instanceof HandlerTimeout,
  };
}

function findAnswer(
  { responseMemory }: Runtime,
  source: Source,
  question: QueryQuestion,
  isAheadOfLog: boolean,
): Promise<Answer> {
  const { handler } = question;
  if (handler?.role !== "answer" || !handler.shared)
    return answerOnce(source, question, () => runHandler(source, question));
  const runWithoutUser = (input: unknown, context: unknown): unknown => {
    const { db, now, session } = context as QueryContext<AppTypes>;
    return handler.run(input, { db, now, session });
  };
  const run = (): Promise<Answer> =>
    runHandler(source, { ...question, handler: { ...handler, run: runWithoutUser } });
  // Until another program's write is logged, the versions do not tell this state from the one before it.
  return isAheadOfLog ? run() : responseMemory.share(toShared(source, question), run);
}

/** Gives the `WireResponse` as JSON. */
export async function answerQuery(
  runtime: Runtime,
  source: Source,
  question: QueryQuestion,
  current: ResponseCursor,
): Promise<string> {
  const { key, hash: heldHash } = question.asked;
  const { client, route, accepts } = source.asker;
  const { tracked } = question;
  const isAheadOfLog = tracked.length > 0 && (await findWaiting(source.db, tracked)).length > 0;
  const { kind, content } = await findAnswer(runtime, source, question, isAheadOfLog);
  const cursor = encodeResponseCursor(isAheadOfLog ? provisional(current) : current);
  const opening = JSON.stringify({ key, cursor }).slice(0, -1);
  if (kind === "refusal") return `${opening},"error":${content.text.slice(1, -1)}}`;
  if (!accepts.includes("patches")) return `${opening}${wholeFields(content)}}`;
  return `${opening}${runtime.responseMemory.deliver(content, { user: source.user.id, client, route, key, heldHash })}}`;
}
