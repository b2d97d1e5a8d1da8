// A command wakes its own device's poll, which then asks what the send asks. Where the two share a transaction,
// they read one state at one `now`, so one run of the handler serves both.
import { isDeepStrictEqual } from "node:util";
import type { Answer } from "../responses/share.ts";
import type { BusDb } from "../storage/tables.ts";
import type { QueryQuestion } from "./questions.ts";
import type { Source } from "./source.ts";

interface Answered {
  /** All that the handler is given. A key is whatever the client says, and a user may have changed roles. */
  given: unknown[];
  answer: Answer;
}

/** For each open transaction, by client and key. */
const answeredIn = new WeakMap<BusDb, Map<string, Answered>>();

/** Calls `run` unless this transaction has given this device the same answer already. */
export async function answerOnce(
  { db, asker, user }: Source,
  { asked }: QueryQuestion,
  run: () => Promise<Answer>,
): Promise<Answer> {
  const answered = answeredIn.get(db) ?? new Map<string, Answered>();
  answeredIn.set(db, answered);
  const place = `${asker.client} ${asked.key}`;
  const given = [user, asked.name, asked.version, asked.input];
  const earlier = answered.get(place);
  if (earlier && isDeepStrictEqual(earlier.given, given)) return earlier.answer;
  const answer = await run();
  answered.set(place, { given, answer });
  return answer;
}
