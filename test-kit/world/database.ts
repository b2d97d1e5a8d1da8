import Sqlite, { type Database, type Statement } from "better-sqlite3";
import {
  CompiledQuery,
  type DatabaseConnection,
  type Driver,
  Kysely,
  PostgresDriver,
  SqliteDialect,
  SqliteDriver,
} from "kysely";
import { isPostgres } from "../../sync-server/bus/index.ts";
import { shapeSqliteRows } from "../../sync-server/bus/storage/drizzle-rows.ts";
import { watchOuterUse } from "../../sync-server/bus/transactions/outer-database.ts";
import type { FaultInjector } from "./fault-injector.ts";
import type { Scheduler } from "./scheduler.ts";
import { never, type SimulatedProcess } from "./simulated-process.ts";

const ROLL_BACK = CompiledQuery.raw("rollback");

/** SQLite in memory, which can be backed up and restored. */
export class MemoryDatabase<Tables> {
  readonly db: Kysely<Tables>;
  /** Is called after each commit of a transaction, before any other statement runs. */
  onCommit: (() => void) | undefined;
  #database: Database;
  readonly #statements = new Map<string, Statement>();

  constructor(backup?: Buffer) {
    this.#database = new Sqlite(backup ?? ":memory:");
    const commit = {
      reader: false,
      run: () => {
        const result = this.#prepare("commit").run();
        this.onCommit?.();
        return result;
      },
    } as Statement;
    const prepare = (text: string): Statement => (text === "commit" ? commit : this.#prepare(text));
    const database = { prepare, close: () => void this.#database.close() };
    this.db = new Kysely<Tables>({ dialect: new SqliteDialect({ database }) });
  }

  /** Reads at once. In the middle of a transaction, it sees what that has written. */
  readonly peek = (text: string): unknown[] => this.#prepare(text).all();

  #prepare(text: string): Statement {
    // Many pragmas act when they are prepared, not when they run.
    const statement = this.#statements.get(text) ?? shapeSqliteRows(this.#database.prepare(text), text);
    if (!/^\s*pragma/i.test(text)) this.#statements.set(text, statement);
    return statement;
  }

  /** Waits for the transaction under way. */
  backUp(): Promise<Buffer> {
    return this.db.connection().execute(async () => this.#database.serialize());
  }

  restore(backup: Buffer): Promise<void> {
    return this.db.connection().execute(async () => {
      this.#database.close();
      this.#statements.clear();
      this.#database = new Sqlite(backup);
    });
  }
}

/**
 * One server's view of `db`, in which any statement may be slow or fail. `owner` can be killed before any
 * statement, and its transactions are then rolled back.
 */
export function connectUntilKilled<Tables>(
  db: Kysely<Tables>,
  owner: SimulatedProcess,
  scheduler: Scheduler,
  faults: FaultInjector,
): Kysely<Tables> {
  const executor = db.getExecutor();
  const postgres = isPostgres(db);
  // This is the `db` that a test's handlers can reach.
  if (!postgres) watchOuterUse(db);
  // PostgreSQL answers in real time, and the virtual clock must not run ahead of it.
  const holdingTime = <T>(work: Promise<T>): Promise<T> => (postgres ? scheduler.waitFor(work) : work);
  const releases = new Map<DatabaseConnection, () => void>();

  const withFaults = (connection: DatabaseConnection): DatabaseConnection => ({
    streamQuery: (query, size) => connection.streamQuery(query, size),
    async executeQuery(query) {
      const ms = faults.delayMs("statement");
      if (ms) await owner.sleep(ms);
      if (!owner.survivesStep()) return never();
      if (faults.fails("statement") && !/^(rollback|release)/.test(query.sql)) {
        throw Object.assign(new Error("disk I/O error"), { code: "SQLITE_IOERR" });
      }
      return holdingTime(connection.executeQuery(query));
    },
  });

  // Kysely lends a connection only for the length of a callback, so this one lasts until it is released.
  const acquire = (): Promise<DatabaseConnection> =>
    new Promise((resolve, reject) => {
      const lend = (connection: DatabaseConnection): Promise<void> =>
        new Promise((release) => {
          const faulty = withFaults(connection);
          const stopWatching = owner.onKilled(() =>
            holdingTime(connection.executeQuery(ROLL_BACK)).then(done, done),
          );
          const done = (): void => {
            stopWatching();
            releases.delete(faulty);
            release();
          };
          releases.set(faulty, done);
          resolve(faulty);
          if (!owner.alive) done();
        });
      executor.provideConnection(lend).catch(reject);
    });

  // The dialect's own driver knows the statements that begin and end a transaction.
  const driver: Driver = Object.assign(
    postgres ? new PostgresDriver({} as never) : new SqliteDriver({} as never),
    {
      init: async () => {},
      destroy: async () => {},
      acquireConnection: () => holdingTime(acquire()),
      releaseConnection: async (connection: DatabaseConnection) => releases.get(connection)?.(),
    },
  );
  return new Kysely<Tables>({
    plugins: [...executor.plugins],
    dialect: {
      createDriver: () => driver,
      createAdapter: () => executor.adapter,
      createQueryCompiler: () => executor,
      createIntrospector: () => db.introspection,
    },
  });
}
