import type { PollRequest, StreamUpdate } from "../../../shared/bus/protocol/wire.ts";
import { eventKey, type Streams } from "../storage/format.ts";
import type { Reader, Writer } from "../storage/store.ts";
import type { Change } from "../storage/updates.ts";

export async function readStreams(reader: Reader): Promise<Streams> {
  return (
    (await reader.get("streams", 0)) ?? { cursors: {}, refused: {}, count: 0, delivered: {}, dropped: {} }
  );
}

/** Stores events with their cursors. An update that does not continue from the stored cursor is a repeat. */
export async function storeEvents(
  { writer, sizes }: Change,
  asked: PollRequest["cursors"],
  updates: StreamUpdate[],
): Promise<void> {
  const streams = await readStreams(writer);
  const expired = streams.count - sizes.keptEvents;
  // Trimming before adding leaves the whole of a large reply for the tabs to read.
  if (expired > 0) {
    for (const { key, number } of await writer.range("event", 0, expired)) streams.dropped[key] = number;
    writer.trim("event", expired);
  }
  for (const { stream, cursor, events, reset, error } of updates) {
    if ((streams.cursors[stream] ?? null) !== asked[stream]) continue;
    streams.cursors[stream] = cursor;
    streams.refused[stream] = error;
    for (const message of reset ? [undefined, ...events] : events) {
      const number = ++streams.count;
      writer.put("event", number, { number, key: eventKey(stream, message?.name), message });
    }
  }
  writer.put("streams", 0, streams);
}

export async function markDelivered(writer: Writer, delivered: Streams["delivered"]): Promise<void> {
  const streams = await readStreams(writer);
  for (const [key, number] of Object.entries(delivered)) {
    streams.delivered[key] = Math.max(number, streams.delivered[key] ?? 0);
  }
  writer.put("streams", 0, streams);
}
