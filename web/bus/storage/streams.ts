import type { Streams } from "./format.ts";
import type { Reader } from "./store.ts";

export async function readStreams(reader: Reader): Promise<Streams> {
  const stored = await reader.get("streams", 0);
  return stored ?? { cursors: {}, refused: {}, count: 0, delivered: {}, dropped: {} };
}
