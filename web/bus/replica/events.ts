// Events are stored as they come, numbered across all streams, and each tab reads them to its listeners.
import type { PollRequest, StreamUpdate, WireMessage } from "../../../shared/bus/protocol/wire.ts";
import type { Streams } from "../storage/format.ts";
import { type EventKey, eventKey, gapKey, streamOf } from "../storage/keys.ts";
import type { Writer } from "../storage/store.ts";
import { readStreams } from "../storage/streams.ts";
import type { Update } from "../storage/updates.ts";

async function dropOldEvents({ writer, sizes }: Update, streams: Streams): Promise<void> {
  const upTo = streams.count - sizes.keptEvents;
  if (upTo <= 0) return;
  for (const { key, number } of await writer.range("event", 0, upTo)) streams.dropped[key] = number;
  writer.trim("event", upTo);
}

/** Removes the stored events of some streams. A listener that has yet to get one is told of the gap. */
export async function dropEvents(writer: Writer, isDropped: (stream: string) => boolean): Promise<void> {
  const [streams, events] = await Promise.all([readStreams(writer), writer.range("event")]);
  for (const { key, number } of events) {
    if (!isDropped(streamOf(key))) continue;
    streams.dropped[key] = number;
    writer.remove("event", number);
  }
  writer.put("streams", 0, streams);
}

/** Whether a full store had to delete the events, and had no room to record that. */
async function wereErasedUnrecorded(writer: Writer, { count, dropped }: Streams): Promise<boolean> {
  return count > Math.max(0, ...Object.values(dropped)) && !(await writer.get("event", count));
}

/** Stores events together with their cursors, so that none is skipped or stored twice. */
export async function storeEvents(
  update: Update,
  askedFrom: PollRequest["cursors"],
  streamUpdates: StreamUpdate[],
): Promise<void> {
  const { writer } = update;
  const streams = await readStreams(writer);
  // Dropping before adding leaves the whole of a large reply for the tabs to read.
  await dropOldEvents(update, streams);

  function add(key: EventKey, message?: WireMessage): void {
    const number = ++streams.count;
    writer.put("event", number, { number, key, message });
  }

  if (await wereErasedUnrecorded(writer, streams)) {
    for (const key of new Set(Object.keys(streams.cursors).map(gapKey))) add(key);
  }
  for (const { stream, cursor, events, reset, error } of streamUpdates) {
    const storedByAnotherEngine = (streams.cursors[stream] ?? null) !== askedFrom[stream];
    if (storedByAnotherEngine) continue;
    streams.cursors[stream] = cursor;
    streams.refused[stream] = error;
    if (reset) add(gapKey(stream));
    for (const message of events) add(eventKey(stream, message.name), message);
  }
  writer.put("streams", 0, streams);
  if (streamUpdates.some(({ error }) => error))
    await dropEvents(writer, (stream) => !!streams.refused[stream]);
}
