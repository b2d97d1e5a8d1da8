import { isDeepStrictEqual } from "node:util";
import { Rejection } from "../../../shared/bus/errors.ts";
import type { PollRequest, StreamUpdate } from "../../../shared/bus/protocol/wire.ts";
import { prepareQuestion, type Question } from "../queries/questions.ts";
import { withCurrentScopes } from "../queries/with-scopes.ts";
import { FORBIDDEN } from "../runtime/refusals.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import { REFUSED_TOPIC_CURSOR } from "../streams/cursors.ts";
import { EMPTY_HEAD } from "../streams/heads.ts";
import { accessStream, clientStream, TOPIC_PREFIX, userStream } from "../streams/names.ts";

/** A signed-in user, on a client that belongs to them. */
export interface Caller {
  user: User;
  /** Where the user's stream stood when the client first called. It is sent the events from there on. */
  userCursor: string;
}

/** A stream whose events a poll asks for. */
export interface FollowedStream {
  /** `client`, `user` or `topic:<name>`. */
  wireName: string;
  stream: string;
  /** The cursor to read on from. `null` starts at the head. */
  after: string | null;
  /** The client has no cursor yet, so it is told one even where there are no events. */
  isNew: boolean;
}

/** What a poll asks for, after it has been authorized. */
export interface ReplyPlan {
  caller: Caller;
  followed: FollowedStream[];
  /** A `StreamUpdate` as JSON for each refusal that the client has not yet been told of. */
  refusedTopics: string[];
  questions: readonly Question[];
  /** Every stream whose moving may give the poll something to tell, once each. */
  streams: string[];
}

/** Gives `undefined` where `authorize` failed. The topic's cursor then stays, and the next poll asks again. */
async function mayFollowTopic(runtime: Runtime, user: User, wireName: string): Promise<boolean | undefined> {
  const topic = wireName.slice(TOPIC_PREFIX.length);
  try {
    return topic !== "" && !!(await runtime.authorize(user, { kind: "topic", name: topic }));
  } catch (error) {
    if (error instanceof Rejection) return false;
    runtime.hooks.onError(error, { during: "topic", id: topic });
    return undefined;
  }
}

export async function planReply(runtime: Runtime, request: PollRequest, caller: Caller): Promise<ReplyPlan> {
  const { user } = caller;
  const ownStream = clientStream(request.client);
  const followed: FollowedStream[] = [];
  const refusedTopics: string[] = [];
  // The client's own stream moves when a failed batch gets another outcome, so every poll listens to it.
  const streams = new Set<string>().add(ownStream);
  if (request.access !== undefined) streams.add(accessStream(user.id));
  const follow = (wireName: string, stream: string, startIfNew: string | null): void => {
    const held = request.cursors[wireName] ?? null;
    followed.push({ wireName, stream, after: held ?? startIfNew, isNew: held === null });
    streams.add(stream);
  };

  // All at once, so that the wait for a slow `authorize` does not add up.
  const names = Object.keys(request.cursors);
  const [allowed, questions] = await Promise.all([
    Promise.all(names.map((name) => name.startsWith(TOPIC_PREFIX) && mayFollowTopic(runtime, user, name))),
    Promise.all(request.watched.map((asked) => prepareQuestion(runtime, user, asked))).then((prepared) =>
      withCurrentScopes(runtime, user, prepared),
    ),
  ]);

  for (const [index, name] of names.entries()) {
    if (name === "client") follow(name, ownStream, EMPTY_HEAD.cursor);
    else if (name === "user") follow(name, userStream(user.id), caller.userCursor);
    else if (allowed[index]) follow(name, name, null);
    else if (allowed[index] === false && request.cursors[name] !== REFUSED_TOPIC_CURSOR) {
      const update: StreamUpdate = {
        stream: name,
        cursor: REFUSED_TOPIC_CURSOR,
        events: [],
        error: FORBIDDEN,
      };
      refusedTopics.push(JSON.stringify(update));
    }
  }
  for (const question of questions) for (const stream of question.streams) streams.add(stream);
  return { caller, followed, refusedTopics, questions, streams: [...streams] };
}

function refusalCodeOf(question: Question): string | undefined {
  return question.kind === "refused" ? question.refusal.code : undefined;
}

/** Whether what was read under the plan may be sent to the user as they are now. */
export async function isStillAuthorized(runtime: Runtime, plan: ReplyPlan, user: User): Promise<boolean> {
  for (const { wireName } of plan.followed) {
    if (wireName.startsWith(TOPIC_PREFIX) && !(await mayFollowTopic(runtime, user, wireName))) return false;
  }
  if (plan.questions.length === 0) return true;
  // An answer may depend on anything about the user, such as a role.
  if (!isDeepStrictEqual(plan.caller.user, user)) return false;
  const askedAgain = await Promise.all(
    plan.questions.map(({ asked }) => prepareQuestion(runtime, user, asked)),
  );
  return plan.questions.every(
    (one, index) => refusalCodeOf(one) === refusalCodeOf(askedAgain[index] as Question),
  );
}
