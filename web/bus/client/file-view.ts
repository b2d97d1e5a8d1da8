import type { FileInfo } from "../../../shared/bus/protocol/files.ts";
import type { Attachment } from "../files/attachment.ts";
import { readBlob } from "../files/read-blob.ts";
import { dropCachedFile } from "../storage/files.ts";
import type { CachedFile, UnsentFile } from "../storage/format.ts";
import type { Store } from "../storage/store.ts";
import type { FileState } from "./types.ts";
import type { View, ViewContext } from "./view.ts";

/** What a tab knows of a file, apart from its cached record. */
export interface FileSources {
  store: Store;
  attachment(id: string): Attachment | undefined;
  unsent(id: string): UnsentFile | undefined;
  uploadedBytes(id: string): number;
}

export interface FileView extends View {
  state(): FileState;
}

const share = (part: number, size: number): number => (size > 0 ? part / size : 0);

/** Follows one file in the store, and puts its blob together once the device has all of it. */
export function createFileView(
  id: string,
  sources: FileSources,
  { signals, log, refresh }: ViewContext,
): FileView {
  const { store } = sources;
  let wasRead = false;
  let cached: CachedFile | undefined;
  let shown: Pick<Attachment, "blob" | "isOnDisk"> | undefined;
  /** The browser has lost part of the device's copy. */
  let isDamaged = false;
  /** Stands for the read of the blob that is under way, so that an outdated one can be told. */
  let reading: object | undefined;

  function wholeCopy(): { client: string; info: FileInfo } | undefined {
    const unsent = sources.unsent(id);
    if (unsent) return unsent.stored === unsent.size ? { client: unsent.client, info: unsent } : undefined;
    if (cached?.known.state !== "whole" || cached.stored < cached.known.size) return undefined;
    return { client: cached.client, info: cached.known };
  }

  async function assemble({ client, info }: { client: string; info: FileInfo }): Promise<void> {
    const mine = {};
    reading = mine;
    try {
      const read = await readBlob(store, client, info);
      if (reading !== mine) return;
      isDamaged = !read;
      if (read) shown = { blob: read, isOnDisk: false };
      signals.changed();
      if (read) return;
      // Without its record, a cached file is downloaded again.
      await store.write(async (writer) => {
        const damaged = await writer.get("file cached", id);
        if (damaged) dropCachedFile(writer, damaged);
      });
      if (cached) refresh();
    } catch (error) {
      log("A file cannot be read. The next read of the store tries again.", error);
    } finally {
      if (reading === mine) reading = undefined;
    }
  }

  function statusAndProgress(): Omit<FileState, "blob"> {
    const unsent = sources.unsent(id);
    if (unsent?.batches.length && !unsent.paused)
      return { status: "uploading", progress: share(sources.uploadedBytes(id), unsent.size) };
    if (unsent || (sources.attachment(id) && !cached?.batches)) return { status: "local", progress: 0 };
    if (!cached) return { status: wasRead ? "downloading" : "loading", progress: 0 };
    const { known, stored } = cached;
    if (known.state === "awaited")
      return { status: "on-its-way", progress: share(known.received, known.size) };
    if (known.state !== "whole")
      return { status: known.state === "forbidden" ? "forbidden" : "missing", progress: 0 };
    return stored < known.size
      ? { status: "downloading", progress: stored / known.size }
      : { status: "ready", progress: 1 };
  }

  return {
    state() {
      shown ??= sources.attachment(id);
      const { status, progress } = statusAndProgress();
      if (shown || !wholeCopy()) return { status, progress, blob: shown?.blob };
      return { status: isDamaged && sources.unsent(id) ? "missing" : "loading", progress, blob: undefined };
    },
    async read(reader) {
      const found = await reader.get("file cached", id);
      return {
        apply() {
          wasRead = true;
          cached = found;
          const copy = wholeCopy();
          if (!copy) shown = reading = undefined;
          shown ??= sources.attachment(id);
          if (copy && (!shown || shown.isOnDisk) && !reading) assemble(copy);
          return "complete";
        },
      };
    },
    reset() {
      wasRead = isDamaged = false;
      cached = shown = reading = undefined;
    },
  };
}
