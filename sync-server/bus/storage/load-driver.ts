// The drivers are optional peers of `alexandria-bus`, so each is loaded only where it is used.
import type Sqlite from "better-sqlite3";
import type pg from "pg";

function explainMissing(error: unknown, name: string, database: string): unknown {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code !== "ERR_MODULE_NOT_FOUND" || !message.includes(`'${name}'`)) return error;
  return new Error(`${database} needs its driver. Run "npm install ${name}".`, { cause: error });
}

// Inside `try`, a bundler takes an import to be optional too.
export async function loadSqlite(): Promise<typeof Sqlite> {
  try {
    return (await import("better-sqlite3")).default;
  } catch (error) {
    throw explainMissing(error, "better-sqlite3", "SQLite");
  }
}

export async function loadPg(): Promise<typeof pg> {
  try {
    return (await import("pg")).default;
  } catch (error) {
    throw explainMissing(error, "pg", "PostgreSQL");
  }
}
