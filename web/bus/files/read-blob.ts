import type { FileInfo } from "../../../shared/bus/protocol/files.ts";
import type { Store } from "../storage/store.ts";
import { readChunk } from "./read-chunk.ts";
import { safeType } from "./safe-type.ts";

/** Gives `undefined` where a chunk is missing. Each chunk is handed to the browser before the next is read. */
export async function readBlob(
  store: Store,
  client: string,
  { id, size, type }: FileInfo,
): Promise<Blob | undefined> {
  const parts: Blob[] = [];
  for (let offset = 0; offset < size; ) {
    const bytes = await readChunk(store, { client, id }, offset);
    if (!bytes) return undefined;
    parts.push(new Blob([bytes]));
    offset += bytes.length;
  }
  return new Blob(parts, { type: safeType(type) });
}
