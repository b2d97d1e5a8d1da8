import type { Kysely } from "kysely";
import type { BusServer } from "../../bus/index.ts";
import type { Accounts } from "../accounts/accounts.ts";
import type { Backups } from "../backup/backups.ts";
import type { Tables } from "../database/tables.ts";
import type { LibraryApp } from "../features/app.ts";
import type { PushService } from "../features/push/push-service.ts";

/** What the routes use of an open library. */
export interface ServedLibrary {
  readonly db: Kysely<Tables>;
  readonly server: BusServer<LibraryApp>;
  readonly accounts: Accounts;
  readonly push?: PushService;
  readonly backups: Backups;
  /** It was opened with `--demo`, so anyone may sign in as its demo accounts. */
  readonly demo: boolean;
  /** An origin, with no slash at the end. */
  readonly publicUrl: string | undefined;
}
