// Every page loads this, so it is kept apart from query-content.ts, which only an engine needs.
import type { WireQuery } from "../../../shared/bus/protocol/wire.ts";
import { readEntries } from "../storage/cache-entries.ts";
import { kindOfCacheKey } from "../storage/keys.ts";
import type { Reader } from "../storage/store.ts";

export async function readHashes(
  reader: Reader,
  affects: WireQuery[],
): Promise<Map<string, string | undefined>> {
  const keys = affects.map(({ key }) => key).filter((key) => kindOfCacheKey(key) === "query");
  return new Map((await readEntries(reader, keys)).map(({ key, hash }) => [key, hash]));
}
