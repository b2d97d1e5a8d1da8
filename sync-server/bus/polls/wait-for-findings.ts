import type { PollRequest, Reply } from "../../../shared/bus/protocol/wire.ts";
import { needsAnswer } from "../queries/freshness.ts";
import { createPollSnapshots } from "../queries/group-snapshots.ts";
import { askerOf } from "../queries/source.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Head, Heads } from "../streams/heads.ts";
import { accessStream } from "../streams/names.ts";
import type { Hold } from "./hold.ts";
import { createPollReader, type PollReadResult } from "./poll-reader.ts";
import { type Caller, isStillAuthorized, planReply, type ReplyPlan } from "./reply-plan.ts";

export interface Poll {
  request: PollRequest;
  caller: Caller;
  /** Checks the sign-in again, and throws if it has ended. */
  reauthenticate(): Promise<Caller>;
}

/** What a poll has to tell its client. */
interface Findings extends Pick<Reply, "restored" | "outcomes" | "access"> {
  /** As JSON. */
  snapshot?: string;
  /** Each `StreamUpdate` as JSON. */
  updates: string[];
}

/** Where a poll's streams stood when it last read them. Only a poll with questions needs to know. */
type KnownHeads = Map<string, Head> | undefined;

interface Look {
  plan: ReplyPlan;
  moved: readonly string[];
  /** A poll is `woken` only after a look under the same plan has found nothing. */
  occasion: "arrived" | "woken" | "planned-again";
}

const NOTHING_READ: PollReadResult = { heads: new Map(), updates: [] };

function isEmpty({ updates, restored, outcomes, access, snapshot }: Findings): boolean {
  return updates.length === 0 && !restored && !outcomes && !access && !snapshot;
}

/** The version of the user's access, where the poll follows it and was told another. */
function newAccess({ access, user }: PollRequest, heads: Heads): string | undefined {
  const version = access && heads.get(accessStream(user))?.version;
  return version === access ? undefined : version;
}

/** Gives the function that resolves once a poll has something to tell, or its hold has ended. */
export function createFindingsWaiter(runtime: Runtime): (poll: Poll, hold: Hold) => Promise<Findings> {
  const read = createPollReader(runtime);
  const takeSnapshot = createPollSnapshots(runtime);

  /** Reads the streams that have moved, and answers the questions that this makes out of date. */
  async function look(
    request: PollRequest,
    hold: Hold,
    knownHeads: KnownHeads,
    { plan, moved, occasion }: Look,
  ): Promise<Findings> {
    const { followed, refusedTopics, questions, caller } = plan;
    const checkForRestore = occasion === "arrived";
    const result = moved.length ? await read({ request, followed, moved, checkForRestore }) : NOTHING_READ;
    const { restored, outcomes } = result;
    if (restored) return { updates: [], restored };
    const updates = refusedTopics.concat(result.updates.map(({ json }) => json));
    const access = newAccess(request, result.heads);
    if (!knownHeads) return { updates, outcomes, access };

    const { heads } = result;
    const hasMoved = (stream: string): boolean =>
      moved.includes(stream) && heads.get(stream)?.version !== knownHeads.get(stream)?.version;
    // What was up to date at the last look is out of date if a stream has moved. That saves working out each cursor.
    const overtaken =
      occasion === "woken" && !hold.ended && questions.filter(({ streams }) => streams.some(hasMoved));
    for (const stream of moved) knownHeads.set(stream, heads.get(stream) as Head);
    const asker = askerOf(request, "poll", { retryUnanswered: hold.ended, access: request.access });
    const stale = overtaken || questions.filter((one) => needsAnswer(one, knownHeads, asker));
    if (stale.length === 0) return { updates, outcomes, access };
    // A commit that changes two collections may come before the snapshot, which must then have both.
    const asked = questions.filter((one) => stale.includes(one) || one.kind === "collection");
    return { updates, outcomes, access, snapshot: await takeSnapshot(asker, caller.user, asked) };
  }

  return async ({ request, caller, reauthenticate }, hold) => {
    const knownHeads: KnownHeads = request.watched.length ? new Map() : undefined;
    const plan = await planReply(runtime, request, caller);
    hold.watch(plan.streams);
    let findings = await look(request, hold, knownHeads, {
      plan,
      moved: hold.takeMoved(),
      occasion: "arrived",
    });
    if (hold.ended || !isEmpty(findings)) return findings;

    do {
      await hold.wait();
      if (hold.abandoned) return { updates: [] };
      findings = await look(request, hold, knownHeads, {
        plan,
        moved: hold.takeMoved(),
        occasion: "woken",
      });
    } while (!hold.ended && isEmpty(findings));

    // The user may have signed out, or lost a role, while the poll was held.
    const callerNow = await reauthenticate();
    if (await isStillAuthorized(runtime, plan, callerNow.user)) return findings;
    const newPlan = await planReply(runtime, request, callerNow);
    return look(request, hold, knownHeads, {
      plan: newPlan,
      moved: newPlan.streams,
      occasion: "planned-again",
    });
  };
}
