// A savepoint does not keep one handler's doings from the next in a PostgreSQL transaction. `set local`, as used for
// row-level security, an advisory lock, a temporary table or a caught error would all reach another user's handler.
import type { DatabaseConnection, Kysely } from "kysely";

/** A `select` with no table is how a function is called for what it does. */
const ABOUT_ROWS = /^\s*(insert|update|delete|merge|with|select\b.*\bfrom)\b/is;
const LEAVES_STATE = /set_config|advisory/i;

/** It has the fields of a conflict, since the work is not to blame, and will run again. */
class TransactionAbandoned extends Error {
  override name = "TransactionAbandoned";
  readonly code = "40001";
  readonly severity = "ERROR";

  constructor() {
    super("This shared transaction was given up. Its work runs again, in a transaction of its own.");
  }
}

/** Watches the statements of a connection that several users' handlers share. */
export interface StatementWatch {
  /** Starts the watch anew, before a handler. */
  reset(): void;
  /** Whether every statement since then only read or wrote rows, and has succeeded. */
  wereAllPlain(): boolean;
  /** Refuses all but a rollback, which then need not wait for what an abandoned handler has queued. */
  abandon(): void;
  /** For a transaction with a short time limit on statements, whose error must not be blamed on a `supply`. */
  abandonAtFirstError(): void;
}

/** Runs `work`, and watches the one connection of `db` meanwhile. */
export async function watchStatements(
  db: Kysely<unknown>,
  work: (watch: StatementWatch) => Promise<void>,
): Promise<void> {
  // A plugin would see neither errors nor compiled statements.
  const connection: DatabaseConnection = await db.getExecutor().provideConnection(async (own) => own);
  const { executeQuery } = connection;
  let unfinished = 0;
  let sawOther = false;
  let isAbandoned = false;
  let errorAbandons = false;

  connection.executeQuery = async (query, ...options) => {
    if (isAbandoned && query.sql !== "rollback") throw new TransactionAbandoned();
    sawOther ||= !ABOUT_ROWS.test(query.sql) || LEAVES_STATE.test(query.sql);
    // One that fails stays counted.
    unfinished++;
    const result = await executeQuery.call(connection, query, ...options).catch((error: unknown) => {
      isAbandoned ||= errorAbandons;
      throw error;
    });
    unfinished--;
    return result as never;
  };
  try {
    await work({
      reset() {
        sawOther = false;
      },
      wereAllPlain: () => !sawOther && unfinished === 0,
      abandon() {
        isAbandoned = true;
      },
      abandonAtFirstError() {
        errorAbandons = true;
      },
    });
  } finally {
    connection.executeQuery = executeQuery;
  }
}
