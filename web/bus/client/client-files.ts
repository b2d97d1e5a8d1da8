// The part of a client's files that every page has. The rest is loaded only by an app that uses files.
import { InvalidMessage } from "../../../shared/bus/errors.ts";
import { isFileId } from "../../../shared/bus/protocol/files.ts";
import type { Announcement } from "../hosting/calls.ts";
import type { UnsentFile } from "../storage/format.ts";
import type { createFileSupport, Enclosure, FileSupport, FileSupportOptions } from "./file-support.ts";
import type { FileView } from "./file-view.ts";
import type { UseListener } from "./live.ts";
import type { TrackedBatch } from "./tracked-batch.ts";
import type { FileState, Live } from "./types.ts";
import { MISSING_FILE, UNREAD_FILE } from "./unread.ts";
import type { View, WatchedView } from "./view.ts";

export type LoadFileSupport = () => Promise<{ createFileSupport: typeof createFileSupport }>;

export interface ClientFiles {
  /** Follows the unsent files, once `start` has been called. */
  readonly view: View;
  start(): Promise<FileSupport>;
  waitingCount(): number;
  hasUnsent(): boolean;
  hear(announcement: Announcement): void;
  /** Describes the attached files in a new batch's commands. Gives `undefined` where it names no file. */
  enclose(batch: TrackedBatch, user: string): Enclosure | undefined;
  createView(id: string, onUse: UseListener): WatchedView & { live: Live<FileState> };
}

const NOTHING_TO_STORE: Enclosure = { async store() {}, async end() {} };

export function createClientFiles(
  load: LoadFileSupport,
  options: Omit<FileSupportOptions, "unsent" | "uploadedBytes">,
): ClientFiles {
  const { signals, refresh, log } = options.context;
  let isInUse = false;
  let loading: Promise<FileSupport> | undefined;
  let support: FileSupport | undefined;
  /** Every user's: those that are shown, and those that the latest read found. */
  let shown: UnsentFile[] = [];
  let lastFound: UnsentFile[] = [];
  let uploaded: Announcement["uploaded"];

  function unsent(): UnsentFile[] {
    return shown.filter(({ client }) => client === options.follower.state?.account?.client);
  }

  function start(): Promise<FileSupport> {
    isInUse = true;
    loading ??= load().then(
      (loaded) => {
        support = loaded.createFileSupport({
          ...options,
          unsent: (id) => unsent().find((file) => file.id === id),
          uploadedBytes: (id) => (uploaded?.[0] === id ? uploaded[1] : 0),
        });
        refresh();
        return support;
      },
      (error: unknown) => {
        loading = undefined;
        throw error;
      },
    );
    loading.catch((error) => log("The code for files could not be loaded. The next use tries again.", error));
    return loading;
  }

  return {
    start,
    view: {
      async read(reader) {
        const found = isInUse ? await reader.range("file unsent") : [];
        lastFound = found;
        return {
          apply() {
            shown = found;
            return "complete";
          },
        };
      },
      reset() {
        // The read that found a new user has their files too, so that all never seems to be saved.
        shown = lastFound;
      },
    },
    waitingCount: () => unsent().filter(({ batches, paused }) => batches.length > 0 && !paused).length,
    hasUnsent: () => unsent().length > 0,
    hear(announcement) {
      uploaded = announcement.uploaded ?? uploaded;
      if (announcement.files) refresh();
    },
    enclose({ record }, user) {
      const named = record.commands.flatMap(({ files = [] }) => files);
      if (named.length === 0) return undefined;
      const attachments = named.flatMap((file) => {
        if (!isFileId(file.id)) throw new InvalidMessage(`"${file.id}" is not an id that attach gave.`);
        const attachment = support?.attached(file.id, user);
        Object.assign(file, attachment?.info);
        return attachment ?? [];
      });
      return support?.enclose(attachments) ?? NOTHING_TO_STORE;
    },
    createView(id, onUse) {
      let view: FileView | undefined;
      const follow = (): FileView | undefined => {
        if (!support) start();
        view ??= support?.follow(id);
        return view;
      };
      // A text that no file can have is missing, and the server is not asked about it.
      const canExist = isFileId(id);
      const stateWithout = canExist ? UNREAD_FILE : MISSING_FILE;
      return {
        file: canExist ? id : undefined,
        live: signals.live(() => (canExist && follow()?.state()) || stateWithout, onUse),
        read: async (reader, keys) => follow()?.read(reader, keys) ?? { apply: () => "complete" },
        reset: () => view?.reset(),
        wanted: () => [],
      };
    },
  };
}
