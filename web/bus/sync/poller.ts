import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { PollRequest, Reply } from "../../../shared/bus/protocol/wire.ts";
import type { SyncContext } from "./context.ts";
import { RequestError } from "./errors.ts";
import type { Interest } from "./interest.ts";
import { awaitsAnswer, covers, type PollPlan, planPoll } from "./poll-plan.ts";
import { storePollReply } from "./poll-reply.ts";
import type { Step } from "./retry-loop.ts";
import { envelopeOf } from "./store-reply.ts";

/** How long a reply may take, beyond the hold. It doubles with each timeout, for slow links. */
const FIRST_GRACE_MS = 10_000;
const LONGEST_GRACE_MS = 160_000;

/** The one long poll, for all tabs. */
export interface Poller {
  step: Step;
  /** Whether the server is holding a poll until it has something to say. */
  isHolding(): boolean;
  /** Whether it is holding one that leaves out some of this interest. */
  isHoldingWithout(interest: Interest): boolean;
  /** Has the next poll answered at once, to learn whether the server is there. */
  skipNextHold(): void;
}

export function createPoller(context: SyncContext): Poller {
  let held: PollPlan | undefined;
  let skipsHold = false;
  let graceMs = FIRST_GRACE_MS;

  async function step(abort: AbortController): ReturnType<Step> {
    const interests = context.interests();
    if (interests.length === 0) return "done";
    const plan = await planPoll(context.store, interests);
    if (!plan) return "done";
    const screenChangedMeanwhile = context.interests().some((interest) => !interests.includes(interest));
    if (screenChangedMeanwhile) return "again";

    await storePollReply(context, plan, await ask(plan, abort));
    return "again";
  }

  async function ask(plan: PollPlan, abort: AbortController): Promise<Reply> {
    const { account, cursors, watched } = plan;
    const holds = !skipsHold && context.connection() === "online" && !awaitsAnswer(plan);
    const holdMs = holds ? LIMITS.holdMs : 0;
    const failed = account.failed.slice(-LIMITS.queriesPerRequest);
    const request: PollRequest = { ...envelopeOf(account, context.random), holdMs, cursors, watched, failed };

    skipsHold = false;
    held = holds ? plan : undefined;
    try {
      const reply = await context.post("poll", request, { deadlineMs: holdMs + graceMs, abort });
      graceMs = FIRST_GRACE_MS;
      return reply;
    } catch (error) {
      if (error instanceof RequestError) noteFailure(error);
      throw error;
    } finally {
      held = undefined;
    }
  }

  function noteFailure(error: RequestError): void {
    const { kind } = error.failure;
    if (kind === "timeout") graceMs = Math.min(graceMs * 2, LONGEST_GRACE_MS);
    if (kind !== "aborted") context.setConnection(error.hasStatus(401) ? "signed-out" : "offline");
  }

  return {
    step,
    isHolding: () => !!held,
    isHoldingWithout: (interest) => !!held && !covers(held, interest),
    skipNextHold() {
      skipsHold = true;
    },
  };
}
