// Every page loads this, so it is kept apart from events.ts, which only an engine needs.
import type { Streams } from "../storage/format.ts";
import type { EventKey } from "../storage/keys.ts";
import type { Writer } from "../storage/store.ts";
import { readStreams } from "../storage/streams.ts";

/** Records how far listeners have come, so that the next page to subscribe starts after that. */
export async function markDelivered(writer: Writer, delivered: Streams["delivered"]): Promise<void> {
  const streams = await readStreams(writer);
  for (const [key, number] of Object.entries(delivered) as [EventKey, number][]) {
    streams.delivered[key] = Math.max(number, streams.delivered[key] ?? 0);
  }
  writer.put("streams", 0, streams);
}
