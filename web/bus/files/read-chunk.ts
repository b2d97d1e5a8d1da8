import { chunksTable } from "../storage/keys.ts";
import type { Store } from "../storage/store.ts";

/** Gives a file's bytes from `offset` to the end of their chunk, or `undefined` where the device lacks them. */
export async function readChunk(
  store: Store,
  file: { client: string; id: string },
  offset: number,
): Promise<Uint8Array<ArrayBuffer> | undefined> {
  try {
    const [chunk] = await store.read((reader) => reader.range(chunksTable(file), offset + 1, undefined, 1));
    return chunk && chunk.offset <= offset ? new Uint8Array(chunk.bytes, offset - chunk.offset) : undefined;
  } catch (error) {
    // Chromium keeps a large value in a file of its own, which a disk cleaner may remove.
    if ((error as Error).name === "NotReadableError") return undefined;
    throw error;
  }
}
