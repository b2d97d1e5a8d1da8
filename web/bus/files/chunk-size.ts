import { leastChunkBytes, type Sizes } from "../../../shared/bus/sizes.ts";
import { RequestError } from "../sync/errors.ts";
import { TOO_LARGE_STATUS } from "../sync/send-limits.ts";

/** Makes a request for at most this many bytes. */
export type WithChunkSize = <T>(request: (bytes: number) => Promise<T>) => Promise<T>;

/** Each failure halves the size and each success doubles it, so a file gets past a poor link or a strict proxy. */
export function createChunkSizer(sizes: Sizes): WithChunkSize {
  let bytes = sizes.bytesPerChunk;
  let most = bytes;
  return async (request) => {
    try {
      const result = await request(bytes);
      bytes = Math.min(bytes * 2, most);
      return result;
    } catch (error) {
      if (error instanceof RequestError) {
        bytes = Math.max(bytes / 2, leastChunkBytes(sizes));
        if (error.hasStatus(TOO_LARGE_STATUS)) most = bytes;
      }
      throw error;
    }
  };
}
