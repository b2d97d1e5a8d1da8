// Every cursor's text is made and taken apart here. Devices store these texts, so no form may change.
//
//   stream       12.k3f9                 position, token
//   query        a81c,0,77tm             the version of each stream that it depends on
//   collection   12.k3f9,7,a81c          the stream's head, the last position sent, the user's version
//   refused      !forbidden              the refusal's code; a refused topic has a bare "!"
//   long         #Yk3…                   a digest, in place of a query's or a refusal's text that is long
//   unanswered   ?a81c,0                 "?", then the cursor that an answer would have had
//                ?9.x2,9,0?12.k3f9,12,0  for a collection, the cursor that the device held comes first

import { createHash } from "node:crypto";

/** A place in a stream. */
export interface StreamCursor {
  readonly position: number;
  /** Random for each commit. After a restore, the same position is written again with another token. */
  readonly token: string;
}

/** How much of a collection a device holds. */
interface CollectionCursor {
  /** Where the stream stood when the page was read. It shows whether the server has been restored since. */
  readonly head: StreamCursor;
  /** Behind `head` while more pages are to come. */
  readonly lastSentPosition: number;
  /** The version of the user's stream. */
  readonly userVersion: string;
}

/** What a response was computed from. While that has not changed, the response is not sent again. */
export type ResponseCursor =
  | { readonly kind: "query"; readonly versions: readonly string[] }
  | ({ readonly kind: "collection" } & CollectionCursor)
  | { readonly kind: "refused"; readonly code: string };

/** Given for a topic that the user may not follow. A client that sends it back is not told again. */
export const REFUSED_TOPIC_CURSOR = "!";

const UNANSWERED = "?";
const LONGEST_TEXT = 100;
/** Fifteen digits always fit a safe integer. */
const STREAM_CURSOR = /^(0|[1-9]\d{0,14})\.(.*)$/s;
const COLLECTION_CURSOR = /^\??([^,]+),(\d{1,15}),([^?]*)/;

export function encodeStreamCursor({ position, token }: StreamCursor): string {
  return `${position}.${token}`;
}

/** Gives `undefined` for any other text, since a client can send anything. */
export function decodeStreamCursor(text: string): StreamCursor | undefined {
  const [, position, token] = STREAM_CURSOR.exec(text) ?? [];
  return token === undefined ? undefined : { position: Number(position), token };
}

/** The app decides how many streams a query has, and how long a code is. A poll must have room for 200 cursors. */
function shortened(text: string): string {
  return text.length <= LONGEST_TEXT ? text : `#${createHash("sha256").update(text).digest("base64url")}`;
}

export function encodeResponseCursor(cursor: ResponseCursor): string {
  switch (cursor.kind) {
    case "query":
      return shortened(cursor.versions.join(","));
    case "collection":
      return `${encodeStreamCursor(cursor.head)},${cursor.lastSentPosition},${cursor.userVersion}`;
    case "refused":
      return shortened(`!${cursor.code}`);
  }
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

/** Where a download left off, even if the answer after it threw. Gives `undefined` for any other text. */
export function decodeCollectionCursor(text: string | undefined): CollectionCursor | undefined {
  const [, headText = "", lastSent, userVersion = ""] = COLLECTION_CURSOR.exec(text ?? "") ?? [];
  const head = decodeStreamCursor(headText);
  return head && { head, lastSentPosition: Number(lastSent), userVersion };
}
