/** Something that a transaction sends. Nobody hears of it unless the transaction commits. */
export type Effect =
  | { kind: "event"; stream: string; name: string; json: string }
  /** With `removed`, the keys have left this stream's scope. */
  | { kind: "changed-rows"; stream: string; keys: readonly string[]; removed?: boolean }
  /** Rows of a scoped collection. Before the commit, their scopes are worked out and each gets `changed-rows`. */
  | { kind: "rows-to-scope"; collection: string; keys: readonly string[]; onlyIfMoved?: boolean }
  /** Appends nothing, but makes the queries that depend on the stream be answered again. */
  | { kind: "refresh"; stream: string }
  /** The message itself is stored by its unit of work. This tells the runner and the `onSend` hook of it. */
  | { kind: "deferred"; name: string }
  /** A message that was deferred earlier is now due. This tells the runner. */
  | { kind: "came-due" };

export function refreshOf(stream: string): Effect {
  return { kind: "refresh", stream };
}

export function streamsMovedBy(effects: readonly Effect[]): Set<string> {
  const streams = new Set<string>();
  for (const effect of effects) if ("stream" in effect) streams.add(effect.stream);
  return streams;
}
