import type { Refusal } from "../../../shared/bus/protocol/wire.ts";
import type { Announcement } from "../hosting/calls.ts";
import type { Connection, SyncStatus } from "./types.ts";

/** Longer than it takes a page to stand in for a silent worker, or a tab for a frozen one. */
const MOST_SILENT_INTERVALS = 3;

const NO_ENGINE: Refusal = {
  code: "no-engine",
  reason: "The part of the app that syncs is not running. Reload the page.",
};

/** What a tab has heard from the engine that uses the network. That engine answers every heartbeat. */
export interface EngineStatus {
  current(): Pick<SyncStatus, "connection" | "syncError">;
  hear(announcement: Announcement): void;
  onHeartbeatInterval(): void;
}

export function trackEngineStatus(): EngineStatus {
  let connection: Connection = "connecting";
  let syncError: Refusal | undefined;
  let silentIntervals = 0;

  return {
    current: () => ({ connection, syncError }),
    hear(announced) {
      if (!announced.connection) return;
      silentIntervals = 0;
      connection = announced.connection;
      // Each announcement brings a new copy, which is no change of status.
      if (JSON.stringify(announced.syncError) !== JSON.stringify(syncError)) syncError = announced.syncError;
    },
    onHeartbeatInterval() {
      if (++silentIntervals > MOST_SILENT_INTERVALS) syncError = NO_ENGINE;
    },
  };
}
