import type { Kysely } from "kysely";
import { ChangeRole } from "../../../shared/library/members.ts";
import { type BusServer, createServer, type ServerOptions } from "../../bus/index.ts";
import { Accounts } from "../accounts/accounts.ts";
import { createAuth } from "../accounts/auth.ts";
import { type BackupConfig, Backups } from "../backup/backups.ts";
import { migrate } from "../database/migrate.ts";
import { openDatabase } from "../database/open-database.ts";
import type { Tables } from "../database/tables.ts";
import type { LibraryApp } from "../features/app.ts";
import { catchUpAvailability } from "../features/availability/catch-up.ts";
import { defineLibrary } from "../features/definition.ts";
import type { EmailService } from "../features/email/handlers.ts";
import type { LookupService } from "../features/lookup/handlers.ts";
import { type PushConfig, PushService } from "../features/push/push-service.ts";
import type { ServedLibrary } from "../routes/served-library.ts";
import { UsageError } from "../usage-error.ts";
import { foundLibrary } from "./found-library.ts";

/** Its server is not started: only `serve` runs the background work. */
export interface Library extends ServedLibrary {
  /** Stops the server, and closes the database. */
  close(): Promise<void>;
}

export interface LibraryConfig extends BackupConfig {
  publicUrl?: string;
  /** The server itself speaks HTTPS. */
  https?: boolean;
  /** Without it, no ISBN is looked up. */
  lookup?: Omit<LookupService, "transact">;
  /** Without it, nothing is pushed. */
  push?: PushConfig;
  /** Without it, no email is sent. */
  email?: Omit<EmailService, "transact">;
}

export type BusOptions = Pick<ServerOptions<LibraryApp>, "hooks" | "wakeups" | "settings" | "clock">;

/** Opens the library for any verb: migrates it, and creates it where there is none yet. */
export async function openLibrary(config: LibraryConfig, bus: BusOptions = {}): Promise<Library> {
  const db = await openDatabase(config);
  try {
    return await assemble(db, config, bus);
  } catch (error) {
    await db.destroy();
    throw error;
  }
}

async function assemble(db: Kysely<Tables>, config: LibraryConfig, bus: BusOptions): Promise<Library> {
  const { demo, publicUrl, lookup, email } = config;
  await migrate(db);
  const transact: BusServer<LibraryApp>["transact"] = (work) => server.transact(work);
  const push = config.push && new PushService(config.push, db, transact);
  const server: BusServer<LibraryApp> = await createServer<LibraryApp>({
    ...defineLibrary({
      lookup: lookup && { ...lookup, transact },
      push,
      email: email && { ...email, transact },
    }),
    ...bus,
    db,
    origins: publicUrl ? [publicUrl] : [],
    authenticate: (request) => accounts.authenticate(request),
    loadUser: (id) => accounts.loadUser(id),
    hooks: {
      ...bus.hooks,
      onCompletion(batch, outcome) {
        if (outcome.status === "accepted" && batch.commands.includes(ChangeRole.name)) accounts.forget();
        bus.hooks?.onCompletion?.(batch, outcome);
        return push?.noteOutcome(batch, outcome);
      },
    },
  });

  const marking = db.selectFrom("library").select(["kind", "secret"]);
  if (!(await marking.executeTakeFirst()))
    await server.transact((work) => foundLibrary(work, demo ? "demo" : "real"));
  const { kind, secret } = await marking.executeTakeFirstOrThrow();
  if (demo && kind === "real") {
    const where = config.databaseUrl ? "DATABASE_URL names" : `DATA_DIR (${config.dataDir}) holds`;
    throw new UsageError(
      `${where} a real library, which --demo never opens. Leave out --demo, or name another.`,
    );
  }

  await catchUpAvailability(db, server);

  const accounts: Accounts = new Accounts(db, await createAuth(db, secret, publicUrl, config.https));
  async function close(): Promise<void> {
    await server.stop();
    await push?.idle();
    await db.destroy();
  }
  return { db, server, accounts, backups: new Backups(db, config), demo, publicUrl, push, close };
}
