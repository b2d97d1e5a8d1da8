// Every cursor's text is made and taken apart here. Devices store these texts, so no form may change.
//
//   stream       12.k3f9                 position, token
//   query        a81c,0,77tm             the version of each stream that it depends on
//   collection   @Yk3…~s~~Ab3.12.k3f9    a digest of its streams' versions, or none while more pages are to come;
//                                        "s" for a client that accepts scopes; the id of the stored progress, if
//                                        any; and the progress of each scope that differs from the stored
//                12.k3f9,7,a81c          from release 0.1.0: the head, the last position sent, the user's version
//   progress     Ab3.12.k3f9.7.10        the scope's tag and head; while behind, the last position sent and the
//                                        one at which its download began
//   refused      !forbidden              the refusal's code; a refused topic has a bare "!"
//   long         #Yk3…                   a digest, in place of a query's or a refusal's text that is long
//   unanswered   ?a81c,0                 "?", then the cursor that an answer would have had
//                ?@Yk3…~s~~.9.x2?@Qm7…   for a collection, the cursor that the device held comes first

import { hash } from "node:crypto";

/** A place in a stream. */
export interface StreamCursor {
  readonly position: number;
  /** Random for each commit. After a restore, the same position is written again with another token. */
  readonly token: string;
}

/** How much of one scope a device holds. A collection with no scopes counts as one, whose tag is empty. */
export interface ScopeProgress {
  /** Where the stream stood when the page was read. It shows whether the server has been restored since. */
  readonly head: StreamCursor;
  /** Behind `head` while more pages are to come. */
  readonly lastSent: number;
  /** Where the stream stood when the download began. The device has no use for removals up to here. */
  readonly startedAt: number;
}

/** By the scope's tag. */
export type Progress = ReadonlyMap<string, ScopeProgress>;

/** How much of a collection a device holds. */
export interface CollectionCursor {
  readonly acceptsScopes: boolean;
  /** Names progress that the server has stored, which `progress` amends. Empty where there is none. */
  readonly storedId: string;
  readonly progress: Progress;
}

/** What a response was computed from. While that has not changed, the response is not sent again. */
export type ResponseCursor =
  | { readonly kind: "query" | "collection"; readonly versions: readonly string[] }
  | { readonly kind: "refused"; readonly code: string };

/** Given for a topic that the user may not follow. A client that sends it back is not told again. */
export const REFUSED_TOPIC_CURSOR = "!";

const UNANSWERED = "?";
const LONGEST_TEXT = 100;
/** Fifteen digits always fit a safe integer. */
const STREAM_CURSOR = /^(0|[1-9]\d{0,14})\.(.*)$/s;
const COLLECTION_CURSOR = /^\??@[\w-]*~(s?)~([\w-]*)~([^?]*)/;
const RELEASED_COLLECTION_CURSOR = /^\??([^,]+),(\d{1,15}),/;
const SCOPE_PROGRESS = /^([\w-]*)\.(\d{1,15})\.(\w*)(?:\.(\d{1,15})\.(\d{1,15}))?$/;

export function encodeStreamCursor({ position, token }: StreamCursor): string {
  return `${position}.${token}`;
}

/** Gives `undefined` for any other text, since a client can send anything. */
export function decodeStreamCursor(text: string): StreamCursor | undefined {
  const [, position, token] = STREAM_CURSOR.exec(text) ?? [];
  return token === undefined ? undefined : { position: Number(position), token };
}

export function digestOf(text: string, length?: number): string {
  return hash("sha256", text, "base64url").slice(0, length);
}

/** The app decides how many streams a query has, and how long a code is. A poll must have room for 200 cursors. */
function shortened(text: string): string {
  return text.length <= LONGEST_TEXT ? text : `#${digestOf(text)}`;
}

/** For a collection this is only the start, to which `encodeCollectionCursor` adds. */
export function encodeResponseCursor(cursor: ResponseCursor): string {
  switch (cursor.kind) {
    case "query":
      return shortened(cursor.versions.join(","));
    case "collection":
      return `@${digestOf(cursor.versions.join(","), 16)}`;
    case "refused":
      return shortened(`!${cursor.code}`);
  }
}

/**
 * For a response that may show another program's write which is not logged yet. A restore could take that write
 * back and leave every version as it is, so such a response is asked again until it has an ordinary cursor.
 */
export function provisional(cursor: ResponseCursor): ResponseCursor {
  return cursor.kind === "refused" ? cursor : { ...cursor, versions: [...cursor.versions, "unlogged"] };
}

/** Whether `held` was given with a complete response at `current`. */
export function isCursorAt(current: ResponseCursor, held: string | undefined): boolean {
  return (current.kind === "collection" ? held?.split("~")[0] : held) === encodeResponseCursor(current);
}

/**
 * The cursor of an answer that threw. `current` is the one that it would have had, and `held` is the one that
 * the device sent. A collection keeps the held one, or the device would have to download every row again.
 */
export function encodeUnansweredCursor(current: ResponseCursor, held: string | undefined): string {
  const marked = UNANSWERED + encodeResponseCursor(current);
  if (current.kind !== "collection") return marked;
  // After an earlier failure, the device's own cursor is already between the two marks.
  const lastAnswered = held?.split(UNANSWERED)[1] ?? held ?? "";
  return UNANSWERED + lastAnswered + marked;
}

export function isUnansweredCursor(text: string | undefined): boolean {
  return text?.startsWith(UNANSWERED) ?? false;
}

/** Whether a device with this cursor was ever sent a page of the collection, and not only errors. */
export function hasBeenAnswered(text: string | undefined): boolean {
  return text !== undefined && !text.startsWith(UNANSWERED + UNANSWERED);
}

/** Whether it came with a collection's last page, so that the device lacks only what has changed since. */
export function isCompleteCollectionCursor(text = ""): boolean {
  return text.startsWith("@") && !text.startsWith("@~");
}

export function encodeProgress(progress: Progress): string {
  let text = "";
  for (const [tag, { head, lastSent, startedAt }] of progress) {
    const download = lastSent < head.position ? `.${lastSent}.${startedAt}` : "";
    text += `${text && ","}${tag}.${encodeStreamCursor(head)}${download}`;
  }
  return text;
}

export function decodeProgress(text: string): Progress | undefined {
  const progress = new Map<string, ScopeProgress>();
  for (const scope of text ? text.split(",") : []) {
    const [, tag, position, token = "", lastSent = position, startedAt = 0] =
      SCOPE_PROGRESS.exec(scope) ?? [];
    if (tag === undefined) return undefined;
    const head = { position: Number(position), token };
    progress.set(tag, { head, lastSent: Number(lastSent), startedAt: Number(startedAt) });
  }
  return progress;
}

/** `complete` is from `encodeResponseCursor`. It is left out while more pages are to come. */
export function encodeCollectionCursor(
  complete: string | undefined,
  { acceptsScopes, storedId, progress }: CollectionCursor,
): string {
  return `${complete ?? "@"}~${acceptsScopes ? "s" : ""}~${storedId}~${encodeProgress(progress)}`;
}

function decodeReleasedCollectionCursor(text: string): CollectionCursor | undefined {
  const [, headText = "", lastSent] = RELEASED_COLLECTION_CURSOR.exec(text) ?? [];
  const head = decodeStreamCursor(headText);
  if (!head) return undefined;
  const progress = new Map([["", { head, lastSent: Number(lastSent), startedAt: 0 }]]);
  return { acceptsScopes: false, storedId: "", progress };
}

/** Where a download left off, even if the answer after it threw. Gives `undefined` for any other text. */
export function decodeCollectionCursor(text = ""): CollectionCursor | undefined {
  const [, mode, storedId = "", progressText = ""] = COLLECTION_CURSOR.exec(text) ?? [];
  if (mode === undefined) return decodeReleasedCollectionCursor(text);
  const progress = decodeProgress(progressText);
  return progress && { acceptsScopes: mode === "s", storedId, progress };
}
