import type { Kysely } from "kysely";
import type { BusServer } from "../../bus/index.ts";
import type { Tables } from "../database/tables.ts";
import type { LibraryApp } from "../features/app.ts";

/** What the alerts, the heartbeat and the metrics use of an open library. */
export interface WatchedLibrary {
  readonly db: Kysely<Tables>;
  readonly server: BusServer<LibraryApp>;
}
