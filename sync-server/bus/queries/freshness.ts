import {
  encodeResponseCursor,
  encodeUnansweredCursor,
  isUnansweredCursor,
  type ResponseCursor,
} from "../streams/cursors.ts";
import type { Head, Heads } from "../streams/heads.ts";
import type { CollectionQuestion, Question } from "./questions.ts";

export function collectionCursorAt(
  { streams: [user, rows] }: CollectionQuestion,
  heads: Heads,
): Extract<ResponseCursor, { kind: "collection" }> {
  const head = heads.get(rows) as Head;
  const userVersion = (heads.get(user) as Head).version;
  return { kind: "collection", head, lastSentPosition: head.position, userVersion };
}

/** The cursor of a complete response at these heads, which must include the question's streams. */
export function cursorAt(question: Question, heads: Heads): ResponseCursor {
  switch (question.kind) {
    case "query":
      return { kind: "query", versions: question.streams.map((name) => (heads.get(name) as Head).version) };
    case "collection":
      return collectionCursorAt(question, heads);
    case "refused":
      return { kind: "refused", code: question.refusal.code };
  }
}

/**
 * Whether the response that the device holds is out of date. An answer that threw is not run again at once,
 * or the client would poll in a tight loop. It waits for one of its streams to move, or for
 * `retryUnanswered`.
 */
export function needsAnswer(
  question: Question,
  heads: Heads,
  { retryUnanswered }: { retryUnanswered: boolean },
): boolean {
  const held = question.asked.cursor;
  const current = cursorAt(question, heads);
  if (isUnansweredCursor(held)) return retryUnanswered || held !== encodeUnansweredCursor(current, held);
  return held !== encodeResponseCursor(current);
}
