// One change can wake thousands of polls. Those that need only the changed rows are answered in groups, which share a
// transaction, its reads of the bus's tables, and their pages. Each user's scopes and access are still their own.
import type { WorkId } from "../runtime/crash-guard.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import { isOutage } from "../storage/dialect.ts";
import { groupCalls } from "../storage/group-calls.ts";
import { isCompleteCollectionCursor } from "../streams/cursors.ts";
import { accessIn } from "../streams/heads.ts";
import { accessStream } from "../streams/names.ts";
import type { ReadTransaction } from "../transactions/read.ts";
import { beginTurn } from "../transactions/turns.ts";
import { type Answerer, openAnswerer } from "./answerer.ts";
import { needsAnswer } from "./freshness.ts";
import { findUnsettled, readManyHeads } from "./group-lookups.ts";
import type { Question } from "./questions.ts";
import { respond } from "./respond.ts";
import { sharePages } from "./shared-pages.ts";
import { finishSnapshot, takeSnapshot, workOf } from "./snapshot.ts";
import type { Asker, Responded } from "./source.ts";
import { withScopes } from "./with-scopes.ts";

/** Gives the `Snapshot` as JSON. */
export type TakePollSnapshot = (asker: Asker, user: User, questions: readonly Question[]) => Promise<string>;

interface Member {
  asker: Asker;
  user: User;
  questions: readonly Question[];
}

/** `undefined` for a member who needs a snapshot of their own. */
type Answered = { timestamp: number; responses: Responded[] } | undefined;

function needsOnlyChanges({ kind, asked }: Question): boolean {
  return kind === "collection" && isCompleteCollectionCursor(asked.cursor);
}

function worksOf(members: Member[]): WorkId[] {
  return [...new Set(members.flatMap(({ user, questions }) => questions.map((one) => workOf(user, one))))];
}

/** Answers the first members, for as long as its turn lasts. */
async function answerGroup(
  runtime: Runtime,
  { db, timestamp }: ReadTransaction,
  answerer: Answerer,
  members: Member[],
): Promise<Answered[]> {
  const unsettled = await findUnsettled(
    db,
    members.map(({ asker }) => asker),
  );
  const scoped: (Member | undefined)[] = [];
  const streams: string[] = [];
  let isTurnOver = beginTurn(runtime.clock);
  for (const { asker, user, questions } of members) {
    if (unsettled.has(asker.client)) {
      scoped.push(undefined);
      continue;
    }
    const member = { asker, user, questions: await withScopes(runtime, answerer, user, questions) };
    scoped.push(member);
    streams.push(accessStream(user.id));
    for (const question of member.questions) for (const stream of question.streams) streams.push(stream);
    if (isTurnOver()) break;
  }
  const heads = await readManyHeads(db, streams);
  const answerFromSharedPage = sharePages(runtime, { db, heads, answerer });

  const answers: Answered[] = [];
  isTurnOver = beginTurn(runtime.clock);
  for (const member of scoped) {
    // `authorize` ran before this transaction, so it may have allowed what the user has lost in it.
    if (!member || accessIn(heads, member.user.id) !== member.asker.access) {
      answers.push(undefined);
      continue;
    }
    const { asker, user, questions } = member;
    const responses: Responded[] = [];
    for (const question of questions) {
      const shared = await answerFromSharedPage(asker.client, question);
      if (shared) responses.push(shared);
      else if (needsAnswer(question, heads, asker))
        responses.push(await respond(runtime, { db, timestamp, heads, asker, user, answerer }, question));
    }
    answers.push({ timestamp, responses });
    if (isTurnOver()) break;
  }
  return answers;
}

export function createPollSnapshots(runtime: Runtime): TakePollSnapshot {
  const { transactions, crashGuard, clock } = runtime;

  async function readGroup(members: Member[]): Promise<Answered[]> {
    if (members.length === 1) return [undefined];
    const read = (transaction: ReadTransaction): Promise<Answered[]> => {
      // It has no user, so nothing that `supply` gives can depend on one.
      const answerer = openAnswerer(runtime, transaction);
      return answerGroup(runtime, transaction, answerer, members).finally(answerer.close);
    };
    return crashGuard.run(
      () => worksOf(members),
      () => transactions.read(read),
    );
  }

  const joinGroup = groupCalls(clock, readGroup, {
    retryAloneIf: (error) => !isOutage(transactions.dialect.faultOf(error)),
  });

  return async (asker, user, questions) => {
    // Groups run one at a time, as SQLite's reads do anyway. On PostgreSQL one user's slow `ofUser` would hold up all.
    const mayJoin =
      transactions.dialect.singleWriter &&
      asker.accepts.includes("scopes") &&
      questions.every(needsOnlyChanges) &&
      !crashGuard.hasSuspects();
    const answered = mayJoin ? await joinGroup({ asker, user, questions }) : undefined;
    if (!answered) return takeSnapshot(runtime, asker, user, questions);
    return finishSnapshot(answered.timestamp, [], answered.responses);
  };
}
