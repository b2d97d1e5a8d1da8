import { controlsOf } from "../client/build-client.ts";
import type { Client } from "../client/types.ts";
import type { Faults, News, Traffic } from "../hosting/calls.ts";
import { readStreams } from "../replica/events.ts";
import type { Entry, Problem, StoredBatch } from "../storage/format.ts";

export type { Faults, Traffic };

export interface Stored {
  clientId: string | undefined;
  outbox: StoredBatch[];
  problems: Problem[];
  /** A collection has `pages`, and no `data`. */
  cache: (Entry & { data: unknown })[];
  cursors: Record<string, string>;
}

/** The inside of a client and its engine, for the inspector. */
export interface Inspection {
  read(): Promise<Stored>;
  /** They last while this tab is open, and reach the engine wherever it runs. */
  setFaults(faults: Faults): void;
  close(): void;
}

/** `onNews` gets `revision` when the store has changed, and `traffic` when a request has ended. */
export function inspect(client: Client, onNews: (news: News) => void): Inspection {
  const controls = controlsOf.get(client);
  if (!controls) throw new TypeError("The inspector needs a client that createClient made.");
  const { store } = controls;
  const setFaults = (faults: Faults | undefined): void => {
    controls.faults = faults;
    controls.beat("anew");
  };
  controls.onNews = onNews;
  setFaults({});

  return {
    setFaults,
    close() {
      controls.onNews = undefined;
      setFaults(undefined);
    },
    read: () =>
      store.write(async (reader) => {
        const account = (await reader.get("state", 0))?.account;
        const settled = account?.settled ?? 0;
        const cache: Stored["cache"] = [];
        for (const entry of await reader.range("entry")) {
          cache.push({ ...entry, data: JSON.parse((await reader.get("data", entry.key)) ?? "[]")[0] });
        }
        return {
          clientId: account?.client,
          outbox: (await reader.range("log", settled + 1))
            .flat()
            .filter(({ sequence }) => sequence > settled),
          problems: await reader.range("problem"),
          cache,
          cursors: (await readStreams(reader)).cursors,
        };
      }),
  };
}
