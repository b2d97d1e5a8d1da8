import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { PollRequest, Reply, Snapshot } from "../../../shared/bus/protocol/wire.ts";
import type { Caller } from "../http/client-registry.ts";
import type { OnHangUp } from "../http/hang-up.ts";
import { RequestError } from "../http/request-error.ts";
import { needsAnswer } from "../queries/freshness.ts";
import { takeSnapshot } from "../queries/snapshot.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Head, Heads } from "../streams/heads.ts";
import { Hold } from "./hold.ts";
import { holdsGood, type PollPlan, planPoll } from "./poll-plan.ts";
import { createNewsReader, type News } from "./poll-reader.ts";

interface Findings extends Pick<Reply, "restored" | "outcomes" | "snapshot"> {
  updates: string[];
}

const NO_NEWS: News = { heads: new Map(), updates: [] };

export interface Polls {
  /** Resolves with the reply as JSON. `identify` checks the sign-in again. */
  answer(
    request: PollRequest,
    caller: Caller,
    identify: () => Promise<Caller>,
    onHangUp: OnHangUp,
  ): Promise<string>;
  count(): number;
  /** Answers the held polls, and holds no more. */
  close(): void;
}

export function createPolls(runtime: Runtime): Polls {
  const readNews = createNewsReader(runtime);
  const holds = new Set<Hold>();
  const countsByUser = new Map<string, number>();
  let closed = false;

  /** Answers the questions whose cursors are behind `heads`. */
  function answerStale(
    request: PollRequest,
    { questions, caller }: PollPlan,
    heads: Heads,
    { ended }: Hold,
  ): Promise<Snapshot> | undefined {
    const stale = questions.filter((question) => needsAnswer(question, heads, { retryUnanswered: ended }));
    return stale.length ? takeSnapshot(runtime, request, caller.user, stale) : undefined;
  }

  async function findNews(
    request: PollRequest,
    caller: Caller,
    identify: () => Promise<Caller>,
    hold: Hold,
  ): Promise<Findings> {
    // Where the streams stood when last read. Only questions need that.
    const heads = request.watched.length ? new Map<string, Head>() : undefined;
    let plan = await planPoll(runtime, request, caller);
    let replanned = false;
    hold.watch(plan.streams);
    for (let first = true; ; first = false) {
      const moved: readonly string[] = replanned ? plan.streams : hold.takeMoved();
      const { subscriptions, refusals } = plan;
      const news = moved.length ? await readNews({ request, subscriptions, moved, first }) : NO_NEWS;
      if (news.restored) return { updates: [], restored: news.restored };
      if (heads) for (const stream of moved) heads.set(stream, news.heads.get(stream) as Head);
      const snapshot = heads && (await answerStale(request, plan, heads, hold));
      const { outcomes } = news;
      if (hold.ended || replanned || refusals.length || news.updates.length || snapshot || outcomes) {
        // The user may have signed out, or lost a role, while the poll was held.
        const current: Caller | undefined = first || replanned ? undefined : await identify();
        if (!current || (await holdsGood(runtime, plan, current.user)))
          return { updates: refusals.concat(news.updates.map(({ json }) => json)), outcomes, snapshot };
        plan = await planPoll(runtime, request, current);
        replanned = true;
      } else {
        await hold.wait();
        if (hold.abandoned) return { updates: [] };
      }
    }
  }

  return {
    async answer(request, caller, identify, onHangUp) {
      const { id } = caller.user;
      const count = countsByUser.get(id) ?? 0;
      const { pollsPerUser } = runtime.settings;
      if (count >= pollsPerUser) {
        throw new RequestError(
          429,
          "too-many-polls",
          `A user may hold at most ${pollsPerUser} polls at once.`,
          5,
        );
      }
      const hold = new Hold(runtime, closed ? 0 : Math.min(request.holdMs, LIMITS.holdMs));
      holds.add(hold);
      countsByUser.set(id, count + 1);
      onHangUp(hold.abandon.bind(hold));
      try {
        const { updates, restored, outcomes, snapshot } = await findNews(request, caller, identify, hold);
        const reply: Reply = { nonce: request.nonce, now: runtime.clock.now(), restored, outcomes, snapshot };
        return `${JSON.stringify(reply).slice(0, -1)},"streams":[${updates.join(",")}]}`;
      } finally {
        hold.release();
        holds.delete(hold);
        const left = (countsByUser.get(id) as number) - 1;
        if (left) countsByUser.set(id, left);
        else countsByUser.delete(id);
      }
    },
    count: () => holds.size,
    close() {
      closed = true;
      for (const hold of holds) hold.end();
    },
  };
}
