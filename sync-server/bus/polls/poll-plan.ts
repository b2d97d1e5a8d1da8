import type { PollRequest, StreamUpdate } from "../../../shared/bus/protocol/wire.ts";
import type { Caller } from "../http/client-registry.ts";
import { prepareQuestion, type Question } from "../queries/questions.ts";
import { FORBIDDEN } from "../runtime/refusals.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import { REFUSED_TOPIC_CURSOR } from "../streams/cursors.ts";
import { EMPTY_HEAD } from "../streams/heads.ts";
import { clientStream, TOPIC_PREFIX, userStream } from "../streams/names.ts";
import type { Subscription } from "./poll-reader.ts";

/** What one user may be told in answer to one poll. */
export interface PollPlan {
  caller: Caller;
  subscriptions: Subscription[];
  /** Each `StreamUpdate` as JSON. */
  refusals: string[];
  questions: Question[];
  /** Every stream whose moving may be news, once each. */
  streams: string[];
}

function mayFollow(runtime: Runtime, user: User, name: string): boolean | Promise<boolean> {
  const topic = name.startsWith(TOPIC_PREFIX) && name.slice(TOPIC_PREFIX.length);
  return !!topic && runtime.authorize(user, { kind: "topic", name: topic });
}

export async function planPoll(runtime: Runtime, request: PollRequest, caller: Caller): Promise<PollPlan> {
  const { user } = caller;
  const own = clientStream(request.client);
  const subscriptions: Subscription[] = [];
  const refusals: string[] = [];
  const questions: Question[] = [];
  const streams = new Set<string>().add(own);
  const follow = (name: string, stream: string, start: string | null): void => {
    const cursor = request.cursors[name] ?? null;
    subscriptions.push({ name, stream, cursor: cursor ?? start, isNew: cursor === null });
    streams.add(stream);
  };

  for (const name of Object.keys(request.cursors)) {
    if (name === "client") follow(name, own, EMPTY_HEAD.cursor);
    else if (name === "user") follow(name, userStream(user.id), caller.userCursor);
    else if (await mayFollow(runtime, user, name)) follow(name, name, null);
    else if (request.cursors[name] !== REFUSED_TOPIC_CURSOR) {
      const update: StreamUpdate = {
        stream: name,
        cursor: REFUSED_TOPIC_CURSOR,
        events: [],
        error: FORBIDDEN,
      };
      refusals.push(JSON.stringify(update));
    }
  }
  for (const asked of request.watched) {
    const question = await prepareQuestion(runtime, user, asked);
    questions.push(question);
    for (const stream of question.streams) streams.add(stream);
  }
  return { caller, subscriptions, refusals, questions, streams: [...streams] };
}

function refusalCodeOf(question: Question): string | undefined {
  return question.kind === "refused" ? question.refusal.code : undefined;
}

/** Whether news gathered under the plan may be sent to the user as they are now. */
export async function holdsGood(runtime: Runtime, plan: PollPlan, user: User): Promise<boolean> {
  for (const { name } of plan.subscriptions) {
    if (name.startsWith(TOPIC_PREFIX) && !(await mayFollow(runtime, user, name))) return false;
  }
  if (plan.questions.length === 0) return true;
  // An answer may depend on anything about the user, such as a role.
  if (JSON.stringify(plan.caller.user) !== JSON.stringify(user)) return false;
  for (const question of plan.questions) {
    const askedAgain = await prepareQuestion(runtime, user, question.asked);
    if (refusalCodeOf(askedAgain) !== refusalCodeOf(question)) return false;
  }
  return true;
}
