import { controlsOf } from "../client/controls.ts";
import type { Client } from "../client/types.ts";
import type { Announcement } from "../hosting/calls.ts";
import { readBatchesFrom } from "../outbox/log.ts";
import { type CacheEntry, readAllEntries } from "../storage/cache-entries.ts";
import type { CachedFile, Problem, StoredBatch, UnsentFile } from "../storage/format.ts";
import { readState } from "../storage/state.ts";
import type { Reader } from "../storage/store.ts";
import { readStreams } from "../storage/streams.ts";
import type { Faults } from "../sync/interest.ts";
import type { Traffic } from "../sync/transport.ts";

export type { Faults, Traffic };

export interface Stored {
  clientId: string | undefined;
  outbox: StoredBatch[];
  problems: Problem[];
  /** A collection has `pages`, and no `data`. */
  cache: (CacheEntry & { data: unknown })[];
  cursors: Record<string, string>;
  unsentFiles: UnsentFile[];
  cachedFiles: CachedFile[];
}

/** The inside of a client and its engine, for the inspector. */
export interface Inspection {
  read(): Promise<Stored>;
  /** They last while this tab is open, and reach the engine wherever it runs. */
  setFaults(faults: Faults): void;
  close(): void;
}

async function readStored(reader: Reader): Promise<Stored> {
  const account = (await readState(reader))?.account;
  const cache: Stored["cache"] = [];
  for (const entry of await readAllEntries(reader)) {
    const [data] = JSON.parse((await reader.get("data", entry.key)) ?? "[]") as unknown[];
    cache.push({ ...entry, data });
  }
  return {
    clientId: account?.client,
    outbox: await readBatchesFrom(reader, (account?.settled ?? 0) + 1),
    problems: await reader.range("problem"),
    cache,
    cursors: (await readStreams(reader)).cursors,
    unsentFiles: (await reader.range("file unsent")).filter(({ client }) => client === account?.client),
    cachedFiles: await reader.range("file cached"),
  };
}

/** `onAnnouncement` gets `revision` or `files` when the store has changed, and `traffic` when a request has ended. */
export function inspect(client: Client, onAnnouncement: (announcement: Announcement) => void): Inspection {
  const controls = controlsOf.get(client);
  if (!controls) throw new TypeError("The inspector needs a client that createClient made.");
  const attach = (inspector: typeof controls.inspector): void => {
    controls.inspector = inspector;
    controls.beat("anew");
  };
  attach({ faults: {}, onAnnouncement });

  return {
    // It writes nothing, but only a write may make requests that depend on earlier ones.
    read: () => controls.store.write(readStored),
    setFaults: (faults) => attach({ faults, onAnnouncement }),
    close: () => attach(undefined),
  };
}
