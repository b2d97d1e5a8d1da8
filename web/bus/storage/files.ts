import type { CachedFile, UnsentFile } from "./format.ts";
import { chunksTable, fileKey } from "./keys.ts";
import type { Writer } from "./store.ts";

export function writeUnsentFile(writer: Writer, file: UnsentFile): void {
  writer.put("file unsent", fileKey(file), file);
}

export function dropUnsentFile(writer: Writer, file: UnsentFile): void {
  writer.remove("file unsent", fileKey(file));
  writer.trim(chunksTable(file));
}

export function dropCachedFile(writer: Writer, file: CachedFile): void {
  writer.remove("file cached", file.id);
  writer.trim(chunksTable(file));
}

export async function dropCachedFiles(
  writer: Writer,
  stays = (_id: string): boolean => false,
): Promise<void> {
  for (const file of await writer.range("file cached")) if (!stays(file.id)) dropCachedFile(writer, file);
}

/** Makes a cached file unsent again, if the device has all of it. */
export function returnToUnsent(writer: Writer, cached: CachedFile | undefined): UnsentFile | undefined {
  if (cached?.known.state !== "whole" || cached.stored < cached.known.size) return undefined;
  const { id, size, type, hash } = cached.known;
  const { client, batches = [], accessRevision } = cached;
  const file = { id, size, type, hash, client, stored: size, batches, accessRevision };
  writer.remove("file cached", id);
  writeUnsentFile(writer, file);
  return file;
}
