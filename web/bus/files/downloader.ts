// Asks about the files on screen and downloads them. It also has the cached ones checked again: all of them
// when the user's access changes, and otherwise each once a day.
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { CachedFile } from "../storage/format.ts";
import { type Account, readState } from "../storage/state.ts";
import type { Step } from "../sync/retry-loop.ts";
import { createChunkSizer } from "./chunk-size.ts";
import { type FileContext, postAboutFiles } from "./context.ts";
import { DAY_MS, storeChunk, storeStates, sweepCache } from "./file-cache.ts";

/** With the poll, a send and an upload, these fill the six connections that HTTP/1.1 gets. */
const DOWNLOADS_AT_ONCE = 3;
/** A file on its way is asked about again soon, and then less and less often. */
const FIRST_WAIT_MS = 500;
const LONGEST_WAIT_MS = 10_000;
/** For any other file on screen. */
const USUAL_WAIT_MS = 60_000;

export interface Downloader {
  step: Step;
  /** Has the next step ask again about the files on screen. */
  askAgain(): void;
  /** Has the next step look whether the cache is past its budget, or has a file that is due for a check. */
  onCacheGrown(): void;
}

/** The cache is swept whenever this changes. */
export function sweepMarkOf(account: Account | undefined, now: number): string {
  return [account?.client, account?.accessRevision, Math.floor(now / DAY_MS)].join();
}

function bytesLeft({ known, stored }: CachedFile): number {
  return known.state === "whole" ? known.size - stored : 0;
}

export function createDownloader(context: FileContext, onDue: () => void): Downloader {
  const { store, clock } = context;
  const withChunkSize = createChunkSizer(context.sizes);
  /** Until the next round, the files that have been asked about, and those that there was no room or answer for. */
  const asked = new Set<string>();
  const postponed = new Set<string>();
  let dueForCheck: string[] = [];
  let sweptAtMark: string | undefined;
  let hasGrown = false;
  let nextRound: { ms: number; cancel(): void } | undefined;
  let waitMs = FIRST_WAIT_MS;

  function askAgain(): void {
    nextRound?.cancel();
    nextRound = undefined;
    asked.clear();
    postponed.clear();
  }

  function planRound(files: CachedFile[]): void {
    const isOnItsWay = files.some(({ known }) => known.state === "awaited");
    if (!isOnItsWay) waitMs = FIRST_WAIT_MS;
    const ms = isOnItsWay ? waitMs : USUAL_WAIT_MS;
    if (nextRound && nextRound.ms <= ms) return;
    nextRound?.cancel();
    const cancel = clock.after(ms, () => {
      waitMs = Math.min(waitMs * 2, LONGEST_WAIT_MS);
      askAgain();
      onDue();
    });
    nextRound = { ms, cancel };
  }

  async function check(
    account: Account,
    ids: string[],
    onScreen: Set<string>,
    abort: AbortController,
  ): Promise<void> {
    const reading = [...new Set(ids)].slice(0, LIMITS.filesPerRequest);
    const { files } = await postAboutFiles(context, "files", account, { reading }, { abort });
    const wasStored = await storeStates(context, account, files, onScreen);
    for (const { id, state } of files) if (!wasStored || state === "unanswered") postponed.add(id);
    for (const id of reading) asked.add(id);
    dueForCheck = dueForCheck.filter((id) => !reading.includes(id));
  }

  async function download(
    account: Account,
    file: CachedFile,
    onScreen: Set<string>,
    abort: AbortController,
  ): Promise<void> {
    const { id, stored: offset } = file;
    const { files, bytes } = await withChunkSize((length) =>
      postAboutFiles(context, "download", account, { file: id, offset, length }, { abort }),
    );
    if (!bytes?.length) await storeStates(context, account, files, onScreen);
    if (bytes?.length && (await storeChunk(context, account, file, bytes, onScreen))) hasGrown = true;
    else postponed.add(id);
  }

  async function step(abort: AbortController): ReturnType<Step> {
    const ids = [...new Set(context.interests().flatMap(({ files = [] }) => files))];
    const [state, unsent, cached] = await store.read((reader) =>
      Promise.all([
        readState(reader),
        ids.length > 0 ? reader.range("file unsent") : [],
        Promise.all(ids.map((id) => reader.get("file cached", id))),
      ]),
    );
    const account = state?.account;
    if (!account) return "done";
    const onScreen = new Set(ids);
    const mark = sweepMarkOf(account, clock.now());
    if (mark !== sweptAtMark) dueForCheck = await sweepCache(context, account, onScreen);
    sweptAtMark = mark;

    const own = new Set(unsent.filter(({ client }) => client === account.client).map(({ id }) => id));
    const toAsk = ids.filter((id, index) => {
      const file = cached[index];
      // The device's own files are left to the sweep, since it has only just sent them as a rule.
      return !own.has(id) && !postponed.has(id) && (!file || !(asked.has(id) || file.batches));
    });
    if (toAsk.length + dueForCheck.length > 0) {
      await check(account, [...toAsk, ...dueForCheck], onScreen, abort);
      return "again";
    }

    const files = cached.filter((file) => !!file);
    // The smallest first, so that a screen of thumbnails does not wait for a video.
    const next = files
      .filter((file) => bytesLeft(file) > 0 && !postponed.has(file.id))
      .sort((a, b) => bytesLeft(a) - bytesLeft(b))
      .slice(0, DOWNLOADS_AT_ONCE);
    if (next.length > 0) {
      const downloads = next.map((file) => download(account, file, onScreen, abort));
      const ended = await Promise.allSettled(downloads);
      // The lane backs off only where none came.
      if (ended.every(({ status }) => status === "rejected")) await downloads[0];
      return "again";
    }

    if (hasGrown) dueForCheck = await sweepCache(context, account, onScreen);
    hasGrown = false;
    if (dueForCheck.length > 0) return "again";
    if (ids.length > 0) planRound(files);
    else askAgain();
    return "done";
  }

  return {
    step,
    askAgain,
    onCacheGrown() {
      hasGrown = true;
    },
  };
}
