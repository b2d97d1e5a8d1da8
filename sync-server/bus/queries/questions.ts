import { Rejection } from "../../../shared/bus/errors.ts";
import { CODES, type Refusal, type Watched } from "../../../shared/bus/protocol/wire.ts";
import { FORBIDDEN, readOrReject, unknownMessage } from "../commands/run-batch.ts";
import type { Dependency } from "../runtime/handlers.ts";
import { findRoute, type Route } from "../runtime/routing.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import { collectionStream, type Head, type Heads, topicStream, userStream } from "../streams/heads.ts";

/** A query or a collection that a client asked for, checked and ready to answer. */
export type Question = { asked: Watched; streams: string[] } & (
  | { refusal: Refusal }
  | { refusal?: undefined; route: Route; input: unknown }
);

export const UNANSWERED = { code: CODES.unanswered, reason: "The server could not answer this just now." };

function streamOf(dependency: Dependency): string {
  return typeof dependency === "string" ? topicStream(dependency) : collectionStream(dependency.name);
}

export async function prepareQuestion(runtime: Runtime, user: User, asked: Watched): Promise<Question> {
  const { name } = asked;
  const refused = (refusal: Refusal): Question => ({ asked, streams: [], refusal });
  try {
    const query = findRoute(runtime.routes, "query", asked);
    const route = query ?? findRoute(runtime.routes, "collection", asked);
    if (!route) return refused({ code: CODES.unanswered, reason: unknownMessage(asked).message });
    const input = query && readOrReject(query.declared, asked);
    if (!(await runtime.authorize(user, { kind: route.declared.kind, name, input })))
      return refused(FORBIDDEN);
    const dependsOn = route.handler?.role === "answer" ? route.handler.dependsOn : undefined;
    const others = query
      ? (typeof dependsOn === "function" ? dependsOn(input, user) : (dependsOn ?? [])).map(streamOf)
      : [collectionStream(name)];
    return { asked, route, input, streams: [userStream(user.id), ...others] };
  } catch (error) {
    if (error instanceof Rejection) return refused({ code: error.code, reason: error.message });
    runtime.hooks.onError(error, { during: "query", id: name });
    return refused(UNANSWERED);
  }
}

/**
 * The cursor of a complete response at these heads. While a client's cursor equals it, there is
 * nothing new to say. A collection's holds its stream's position too, to continue from.
 */
export function currentCursor(question: Question, heads: Heads): string {
  if (question.refusal) return `!${question.refusal.code}`;
  const [first, ...others] = question.streams.map((stream) => heads.get(stream) as Head) as [Head, ...Head[]];
  if (question.route.declared.kind === "query")
    return [first, ...others].map(({ version }) => version).join(",");
  const [rows] = others as [Head];
  return collectionCursor(rows, rows.position, first.version);
}

/** `anchor` proves the history, and `position` is the last row that was sent. */
export function collectionCursor(anchor: Head, position: number, userVersion: string): string {
  return `${anchor.cursor},${position},${userVersion}`;
}

/** Marks an answer that threw. It is asked again when its streams move, or the poll's hold ends. */
export function unansweredCursor(question: Question, heads: Heads): string {
  const collection = !question.refusal && question.route.declared.kind === "collection";
  // A collection keeps its place, or its client would download it all again.
  const place = collection ? `?${question.asked.cursor?.split("?")[1] ?? question.asked.cursor ?? ""}?` : "?";
  return place + currentCursor(question, heads);
}
