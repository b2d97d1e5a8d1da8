import { checkedUserScopes } from "../collections/scopes.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import { scopeStream } from "../streams/names.ts";
import { type Answerer, openAnswerer } from "./answerer.ts";
import type { Question } from "./questions.ts";

const hasScopes = ({ scoped }: Question): boolean => scoped.length > 0;

function isSameList(a: readonly string[], b: readonly string[] | undefined): boolean {
  return a.length === b?.length && a.every((item, index) => item === b[index]);
}

/** `given` has the user's scopes for each of the question's scoped collections. */
function addScopes(asked: Question, given: string[][]): Question {
  const scopes = given[0] as string[];
  // A held poll's scopes are seldom other than when it began, and thousands of polls may wake at once.
  if (asked.kind === "collection" && isSameList(scopes, asked.scopes)) return asked;
  const question = asked.withoutScopes ?? asked;
  const added = question.scoped.flatMap(({ declared }, index) =>
    (given[index] as string[]).map((scope) => scopeStream(declared.name, scope)),
  );
  const streams = question.streams.concat(added);
  return question.kind === "query"
    ? { ...question, streams, dependencies: question.dependencies.concat(added), withoutScopes: question }
    : ({ ...question, streams, scopes, withoutScopes: question } as Question);
}

/** Gives the questions with the streams of the user's scopes, as the answerer's transaction sees those. */
export async function withScopes(
  { transactions: { dialect } }: Runtime,
  answerer: Answerer,
  user: User,
  questions: readonly Question[],
): Promise<readonly Question[]> {
  if (!questions.some(hasScopes)) return questions;
  // Several collections often share one `ofUser`.
  const results = new Map<unknown, Promise<unknown>>();
  const completed = questions.slice();
  for (const [index, question] of questions.entries()) {
    if (!hasScopes(question)) continue;
    try {
      const given: string[][] = [];
      for (const { declared, scopes } of question.scoped) {
        const result =
          results.get(scopes.ofUser) ??
          answerer.run({ run: (_, { db }) => scopes.ofUser(user, { db }) }, undefined);
        results.set(scopes.ofUser, result);
        given.push(checkedUserScopes(declared.name, await result));
      }
      completed[index] = addScopes(question, given);
    } catch (error) {
      if (dialect.faultOf(error) === "unavailable") throw error;
      const withoutScopes = question.withoutScopes ?? question;
      completed[index] = { ...withoutScopes, scopeFailure: { error }, withoutScopes };
    }
  }
  return completed;
}

/**
 * For a poll, which must know what to wait for. Each snapshot reads the scopes again, and only those decide what
 * is sent. Both run `ofUser` alike: a failure in only one of them would have the client poll in a tight loop.
 */
export function withCurrentScopes(
  runtime: Runtime,
  user: User,
  questions: readonly Question[],
): readonly Question[] | Promise<readonly Question[]> {
  if (!questions.some(hasScopes)) return questions;
  return runtime.transactions.read((transaction) => {
    const answerer = openAnswerer(runtime, transaction, user);
    return withScopes(runtime, answerer, user, questions).finally(answerer.close);
  });
}
