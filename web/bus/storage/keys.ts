// The texts that name what a device stores. Nothing else builds one or takes one apart.

/** A query is cached under `Name(input)`, and a collection under its name alone. No name holds a bracket. */
export function kindOfCacheKey(key: string): "query" | "collection" {
  return key.includes("(") ? "query" : "collection";
}

export type PagesTable = `pages ${string}`;

export function pagesTable(collection: string): PagesTable {
  return `pages ${collection}`;
}

export type KeyListsTable = `keys ${string}`;

export function keyListsTable(collection: string): KeyListsTable {
  return `keys ${collection}`;
}

/** The tables whose names start with this outlast `clear`, since unsent files are too large to be written again. */
export const FILE_TABLES = "file ";

export type ChunksTable = `file chunks ${string}`;

/** Two users of a device may each hold the same file, so a file's records are named by its client too. */
export function fileKey({ client, id }: { client: string; id: string }): string {
  return `${client} ${id}`;
}

export function chunksTable(file: { client: string; id: string }): ChunksTable {
  return `file chunks ${fileKey(file)}`;
}

export function isVariantOf(queryName: string, key: string): boolean {
  return key.startsWith(`${queryName}(`);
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

/** Gives `user` for the client's stream too. */
export function streamOf(key: EventKey): string {
  return key.slice(key.indexOf(" ") + 1);
}

/** A gap concerns every kind of event on its stream, so it has no name. */
export function gapKey(stream: string): EventKey {
  return eventKey(stream, "");
}
