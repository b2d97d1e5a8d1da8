import { createHash } from "node:crypto";
import type { BatchRef, Watched } from "../../../shared/bus/protocol/wire.ts";
import type { WorkId } from "../runtime/crash-guard.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import { accessIn, readHeads } from "../streams/heads.ts";
import { accessStream } from "../streams/names.ts";
import { retryIfAborted } from "../transactions/savepoint.ts";
import { beginTurn } from "../transactions/turns.ts";
import { openAnswerer } from "./answerer.ts";
import { needsAnswer } from "./freshness.ts";
import { type Opening, readOpenings } from "./opening.ts";
import { prepareQuestion, type Question } from "./questions.ts";
import { leaveUnanswered, respond } from "./respond.ts";
import type { Asker, Responded, Source } from "./source.ts";
import { withScopes } from "./with-scopes.ts";

/**
 * After this long, a snapshot leaves out the other questions that came with no cursor, and the client's next
 * poll asks them again. One with a cursor is always answered, since no response would say that it is unchanged.
 */
const SNAPSHOT_TURN_MS = 1000;

/** A digest, since an input may be long or private. A collection is loaded in the same way for everyone. */
export function workOf(user: User, { kind, asked: { name, input } }: Question): WorkId {
  if (kind === "collection") return `answer ${name} rows`;
  const digest = createHash("sha256").update(JSON.stringify([user.id, input]));
  return `answer ${name} ${digest.digest("base64url")}`;
}

/** The streams whose heads a snapshot of these questions needs. */
function streamsOf(user: User, questions: readonly Question[]): string[] {
  return [...questions.flatMap((question) => question.streams), accessStream(user.id)];
}

/** Makes the writes that had to wait until the read was over, and gives the `Snapshot` as JSON. */
export async function finishSnapshot(
  timestamp: number,
  recent: BatchRef[],
  responses: Responded[],
): Promise<string> {
  for (const { afterRead } of responses) if (afterRead) await afterRead();
  const listed = responses.map(({ json }) => json).join(",");
  return `{"timestamp":${timestamp},"recent":${JSON.stringify(recent)},"responses":[${listed}]}`;
}

/** For each query or collection that is not run, since it kills the process: the error to report. */
type Verdicts = ReadonlyMap<Watched, Error>;

async function respondToAll(
  runtime: Runtime,
  source: Source,
  questions: readonly Question[],
  verdicts: Verdicts,
): Promise<Responded[]> {
  const { heads, asker } = source;
  const isTurnOver = beginTurn(runtime.clock, SNAPSHOT_TURN_MS);
  const responses: Responded[] = [];
  let hasAnsweredOneWithoutCursor = false;
  for (const question of questions) {
    if (question.kind === "collection" && !needsAnswer(question, heads, asker)) continue;
    const hasNoCursor = question.asked.cursor === undefined;
    if (hasNoCursor && hasAnsweredOneWithoutCursor && isTurnOver()) continue;
    hasAnsweredOneWithoutCursor ||= hasNoCursor;
    const verdict = verdicts.get(question.asked);
    responses.push(
      verdict ? leaveUnanswered(runtime, heads, question, verdict) : await respond(runtime, source, question),
    );
  }
  return responses;
}

async function readSnapshot(
  runtime: Runtime,
  asker: Asker,
  user: User,
  questions: readonly Question[],
  verdicts: Verdicts,
): Promise<string> {
  const { timestamp, recent, access, responses } = await runtime.transactions.read(
    async (transaction, { recent, heads: firstHeads }: Opening) => {
      const { db, timestamp } = transaction;
      const answerer = openAnswerer(runtime, transaction, user);
      try {
        const scoped = await withScopes(runtime, answerer, user, questions);
        const streams = streamsOf(user, scoped);
        const heads = streams.every((name) => firstHeads.has(name))
          ? firstHeads
          : await retryIfAborted(db, runtime.transactions.dialect, () => readHeads(db, streams));
        const access = accessIn(heads, user.id);
        if (access !== asker.access) return { access };
        const source = { db, timestamp, heads, asker, user, answerer };
        return {
          timestamp,
          recent,
          access,
          responses: await respondToAll(runtime, source, scoped, verdicts),
        };
      } finally {
        answerer.close();
      }
    },
    {
      load: readOpenings,
      key: { client: asker.client, settled: asker.settled, streams: streamsOf(user, questions) },
    },
  );

  if (!responses) {
    // `authorize` runs before the snapshot, so it may have allowed what the user has lost in it.
    const askedAgain = await Promise.all(
      questions.map((one) => (one.kind === "refused" ? one : prepareQuestion(runtime, user, one.asked))),
    );
    return readSnapshot(runtime, { ...asker, access }, user, askedAgain, verdicts);
  }

  return finishSnapshot(timestamp, recent, responses);
}

/** Answers the questions with one session, from one state of the database. Gives the `Snapshot` as JSON. */
export async function takeSnapshot(
  runtime: Runtime,
  asker: Asker,
  user: User,
  questions: readonly Question[],
): Promise<string> {
  const { crashGuard } = runtime;
  const verdicts = new Map<Watched, Error>();
  const read = (some: readonly Question[]): Promise<string> =>
    crashGuard.run(
      () =>
        some
          .filter((one) => one.kind !== "refused" && !verdicts.has(one.asked))
          .map((one) => workOf(user, one)),
      () => readSnapshot(runtime, asker, user, some, verdicts),
    );

  // A question that may have killed the last process is first tried alone, and its answer thrown away.
  for (const question of crashGuard.hasSuspects() ? questions : []) {
    const work = workOf(user, question);
    const verdict = crashGuard.verdictOn(work);
    if (verdict) verdicts.set(question.asked, verdict);
    else if (crashGuard.isSuspect(work)) await read([question]);
  }
  return read(questions);
}
