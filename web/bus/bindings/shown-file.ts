import type { Client, FileState, Live } from "../client/types.ts";
import { MISSING_FILE, UNREAD_FILE, unchanging } from "../client/unread.ts";

export interface ShownFile extends FileState {
  /** For `src` or `href`, while there is a `blob`. It is revoked when the component no longer shows the file. */
  readonly url: string | undefined;
}

export type FileId = string | null | undefined;

export const NO_FILE: Live<FileState> = /* @__PURE__ */ unchanging(MISSING_FILE);

/** What a server renders for a file. */
export function unreadFile(id: FileId): ShownFile {
  return { ...(id ? UNREAD_FILE : MISSING_FILE), url: undefined };
}

/** A file with a URL for its blob, for one subscriber. The URL lasts only while that is subscribed. */
export function showFile(client: Client, id: FileId): Live<ShownFile> {
  const file = id ? client.file(id) : NO_FILE;
  let isSubscribed = false;
  let last: { state: FileState; blob: Blob | undefined; shown: ShownFile } | undefined;

  function get(): ShownFile {
    const state = file.get();
    const blob = isSubscribed ? state.blob : undefined;
    if (last?.state === state && last.blob === blob) return last.shown;
    let url = last?.shown.url;
    if (blob !== last?.blob) {
      if (url) URL.revokeObjectURL(url);
      url = blob && URL.createObjectURL(blob);
    }
    last = { state, blob, shown: { ...state, url } };
    return last.shown;
  }

  function subscribe(listener: () => void): () => void {
    isSubscribed = true;
    const stop = file.subscribe(listener);
    return () => {
      stop();
      isSubscribed = false;
      get();
    };
  }

  return { get, subscribe };
}
