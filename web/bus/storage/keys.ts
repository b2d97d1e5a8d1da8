// The texts that name what a device stores. Nothing else builds one or takes one apart.

/** What a response is cached under. */
export type CacheKey = { kind: "query"; name: string } | { kind: "collection"; name: string };

/** A query's key is `Name(input)`. A collection's is its name alone, and no name holds a bracket. */
export function parseCacheKey(key: string): CacheKey {
  const bracket = key.indexOf("(");
  return bracket < 0 ? { kind: "collection", name: key } : { kind: "query", name: key.slice(0, bracket) };
}

export type PagesTable = `pages ${string}`;

export function pagesTable(collection: string): PagesTable {
  return `pages ${collection}`;
}

export function topicStream(topic: string): string {
  return `topic:${topic}`;
}

/** One kind of event on one stream. */
export type EventKey = `${string} ${string}`;

/** The client's and the user's streams count as one, since a listener takes both. */
export function eventKey(stream: string, name: string): EventKey {
  return `${name} ${stream === "client" ? "user" : stream}`;
}

/** A gap concerns every kind of event on its stream, so it has no name. */
export function gapKey(stream: string): EventKey {
  return eventKey(stream, "");
}
