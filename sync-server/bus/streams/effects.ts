/** Something that a transaction sends. Nobody hears of it unless the transaction commits. */
export type Effect =
  | { kind: "event"; stream: string; name: string; json: string }
  | { kind: "changed-rows"; stream: string; keys: readonly string[] }
  /** Appends nothing, but makes the queries that depend on the stream be answered again. */
  | { kind: "refresh"; stream: string }
  /** The message itself is stored by its unit of work. This tells the runner and the `onSend` hook of it. */
  | { kind: "deferred"; name: string };

export function refreshOf(stream: string): Effect {
  return { kind: "refresh", stream };
}

export function streamsMovedBy(effects: readonly Effect[]): Set<string> {
  const streams = new Set<string>();
  for (const effect of effects) if (effect.kind !== "deferred") streams.add(effect.stream);
  return streams;
}
