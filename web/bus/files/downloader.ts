// Several loops share the downloads. Each takes a chunk at a time, and backs off by itself, so a file that
// keeps failing, or a request that hangs, holds up no other.
import type { CachedFile } from "../storage/format.ts";
import { NoProgressError } from "../sync/errors.ts";
import type { Step } from "../sync/retry-loop.ts";
import { createChunkSizer, type WithChunkSize } from "./chunk-size.ts";
import { type FileContext, postAboutFiles } from "./context.ts";
import { storeChunk, storeStates } from "./file-cache.ts";
import { bytesLeft, readScreen, type Screen } from "./read-screen.ts";

/** A file for which there was no room is tried again after this long, and longer by what was downloaded in vain. */
const NO_ROOM_WAIT_MS = 10_000;
const WASTED_BYTES_PER_MS = 10;

export interface DownloaderEvents {
  onStored(bytes: number): void;
  /** A file's record has gone, or a file that was set aside is due again. */
  onCheckDue(): void;
}

/** Gives the function that makes the step of each loop. */
export function createDownloader(
  context: FileContext,
  { onStored, onCheckDue }: DownloaderEvents,
): () => Step {
  /** The files that some loop is fetching, or that wait for room. */
  const taken = new Set<string>();
  const failures = new Map<string, number>();

  /** Those that have failed least come first, and then the smallest, so that thumbnails do not wait for a video. */
  function pick({ cached }: Screen): CachedFile | undefined {
    const failuresOf = ({ id }: CachedFile): number => failures.get(id) ?? 0;
    return [...cached.values()]
      .filter((file) => !!file)
      .filter((file) => bytesLeft(file) > 0 && !taken.has(file.id))
      .sort((a, b) => failuresOf(a) - failuresOf(b) || bytesLeft(a) - bytesLeft(b))[0];
  }

  /** Resolves with whether there was room for the chunk. */
  async function download(
    { account, ids }: Screen,
    file: CachedFile,
    withChunkSize: WithChunkSize,
    abort: AbortController,
  ): Promise<boolean> {
    const { files, bytes } = await withChunkSize((length) =>
      postAboutFiles(context, "download", account, { file: file.id, offset: file.stored, length }, { abort }),
    );
    if (!bytes?.length) {
      await storeStates(context, account, files, ids);
      onCheckDue();
      throw new NoProgressError("The server did not give a file's bytes.");
    }
    const hadRoom = await storeChunk(context, account, file, bytes, ids);
    if (hadRoom) onStored(bytes.length);
    return hadRoom;
  }

  function waitForRoom({ id, stored }: CachedFile): void {
    context.log(`The store has no room for the file ${id}.`);
    context.clock.after(NO_ROOM_WAIT_MS + stored / WASTED_BYTES_PER_MS, () => {
      taken.delete(id);
      onCheckDue();
    });
  }

  return () => {
    const withChunkSize = createChunkSizer(context.sizes);
    return async (abort) => {
      const screen = await readScreen(context);
      const file = screen && pick(screen);
      if (!file) return "done";
      const { id } = file;
      taken.add(id);
      try {
        if (await download(screen, file, withChunkSize, abort)) taken.delete(id);
        else waitForRoom(file);
        failures.delete(id);
        return "again";
      } catch (error) {
        taken.delete(id);
        failures.set(id, (failures.get(id) ?? 0) + 1);
        throw error;
      }
    };
  };
}
