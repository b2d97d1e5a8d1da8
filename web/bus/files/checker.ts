// Asks the server about the files on screen. It also has the cached ones checked again: all of them when the
// user's access changes, and otherwise each once a day.
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { Account } from "../storage/state.ts";
import { NoProgressError } from "../sync/errors.ts";
import type { Step } from "../sync/retry-loop.ts";
import { type FileContext, postAboutFiles } from "./context.ts";
import { DAY_MS, type Sweep, storeStates, sweepCache } from "./file-cache.ts";
import { bytesLeft, readScreen, type Screen } from "./read-screen.ts";
import { createRounds } from "./rounds.ts";

export interface Checker {
  step: Step;
  /** Has the next step ask again about the files on screen. */
  askAgain(): void;
  /** Has the next step sweep the cache. */
  sweepAgain(): void;
  /** Gives whether the cache may now be past its budget. */
  noteGrowth(cost: number): boolean;
}

export interface CheckerEvents {
  onRoundDue(): void;
  onDownloadsDue(found: { hasNew: boolean }): void;
}

/** The cache is swept whenever this changes. */
export function sweepMarkOf(account: Account | undefined, now: number): string {
  return [account?.client, account?.accessRevision, Math.floor(now / DAY_MS)].join();
}

export function createChecker(context: FileContext, { onRoundDue, onDownloadsDue }: CheckerEvents): Checker {
  const rounds = createRounds(context.clock, onRoundDue);
  let lastSweep: (Sweep & { mark: string }) | undefined;

  function noteGrowth(cost: number): boolean {
    if (lastSweep) lastSweep.room -= cost;
    if (lastSweep && lastSweep.room < 0) lastSweep = undefined;
    return !lastSweep;
  }

  async function sweepIfDue({ account, ids }: Screen): Promise<Sweep> {
    const mark = sweepMarkOf(account, context.clock.now());
    if (lastSweep?.mark === mark) return lastSweep;
    // Noted before the sweep runs, so that `sweepAgain` can clear it meanwhile and get another.
    const sweep = { mark, room: Number.POSITIVE_INFINITY, due: new Set<string>() };
    lastSweep = sweep;
    try {
      return Object.assign(sweep, await sweepCache(context, account, ids));
    } catch (error) {
      lastSweep = undefined;
      throw error;
    }
  }

  function notYetAsked({ cached }: Screen): string[] {
    return [...cached].flatMap(([id, file]) => {
      const asked = rounds.asked.get(id);
      // A file that this device sent is checked only when its access changes, and once a day.
      const isDue = file ? !asked && !file.batches : asked !== "postponed";
      return isDue ? id : [];
    });
  }

  async function ask(screen: Screen, ids: string[], sweep: Sweep, abort: AbortController): Promise<void> {
    const reading = [...new Set(ids)].slice(0, LIMITS.filesPerRequest);
    const { files } = await postAboutFiles(context, "files", screen.account, { reading }, { abort });
    // A server that is short of time answers only the first of them.
    if (files.length === 0) throw new NoProgressError("The server has said nothing of any file.");
    const wasStored = await storeStates(context, screen.account, files, screen.ids);
    for (const { id, state } of files) {
      rounds.asked.set(id, wasStored && state !== "unanswered" ? "answered" : "postponed");
      sweep.due.delete(id);
    }
    const added = files.filter(({ id }) => screen.ids.has(id) && !screen.cached.get(id));
    if (added.length > 0) noteGrowth(added.length * context.sizes.leastFileCost);
    if (files.some(({ id, state }) => state === "whole" && screen.cached.get(id)?.known.state !== state))
      onDownloadsDue({ hasNew: true });
  }

  async function step(abort: AbortController): ReturnType<Step> {
    const screen = await readScreen(context);
    if (!screen) return "done";
    const files = [...screen.cached.values()].filter((file) => !!file);
    if (files.some((file) => bytesLeft(file) > 0)) onDownloadsDue({ hasNew: false });

    const sweep = await sweepIfDue(screen);
    const ids = [...notYetAsked(screen), ...sweep.due];
    if (ids.length > 0) {
      await ask(screen, ids, sweep, abort);
      return "again";
    }
    if (screen.ids.size === 0) rounds.beginNext();
    else rounds.planNext({ hasFileOnItsWay: files.some(({ known }) => known.state === "awaited") });
    return "done";
  }

  return {
    step,
    noteGrowth,
    askAgain: rounds.beginNext,
    sweepAgain() {
      lastSweep = undefined;
    },
  };
}
