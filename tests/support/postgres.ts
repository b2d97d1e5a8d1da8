import { randomBytes } from "node:crypto";
import { chownSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { Child, succeed } from "./child.ts";
import { need } from "./programs.ts";
import { freePort, makeFolder, removeFolder } from "./scratch.ts";

/** PostgreSQL and PgBouncer refuse to run as root. Spread this into the options of `spawn`. */
export const UNPRIVILEGED = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : undefined;

export interface Postgres {
  readonly port: number;
  /** Of the `postgres` database, as the superuser `postgres`, who needs no password. */
  readonly url: string;
  /** Gives the URL of a new, empty database. */
  createDatabase(): Promise<string>;
  start(): Promise<void>;
  /** A clean shutdown that cuts every connection. */
  stop(): Promise<void>;
  /** No shutdown: the next start recovers from the log. */
  crash(): Promise<void>;
  restart(): Promise<void>;
  /** Stops it, and deletes its data. */
  close(): Promise<void>;
}

export async function execute(url: string, statement: string): Promise<pg.QueryResult> {
  const client = new pg.Client(url).on("error", () => {});
  try {
    await client.connect();
    return await client.query(statement);
  } finally {
    await client.end();
  }
}

export async function createDatabase(serverUrl: string): Promise<string> {
  const name = `test_${randomBytes(6).toString("hex")}`;
  await execute(serverUrl, `create database ${name}`);
  return new URL(name, serverUrl).href;
}

/** A real PostgreSQL of the caller's own. `settings` are those of postgresql.conf. */
export async function startPostgres(settings: Record<string, string> = {}): Promise<Postgres> {
  const binaries = need("PostgreSQL");
  const folder = makeFolder("postgres");
  if (UNPRIVILEGED) chownSync(folder, UNPRIVILEGED.uid, UNPRIVILEGED.gid);
  const options = { ...UNPRIVILEGED, cwd: folder, env: { LC_ALL: "C" } };
  const port = await freePort();
  const url = `postgres://postgres@127.0.0.1:${port}/postgres`;
  // A language's collation, as most servers have, so that tests notice an order that differs from SQLite's.
  const locale = ["--encoding=UTF8", "--locale=C", "--locale-provider=icu", "--icu-locale=en-US"];
  await succeed(
    join(binaries, "initdb"),
    ["-Ddata", "-Upostgres", "-Atrust", "--no-sync", ...locale],
    options,
  );

  const all = {
    port,
    listen_addresses: "127.0.0.1",
    unix_socket_directories: "",
    max_connections: 200,
    ...settings,
  };
  const flags = Object.entries(all).map(([name, value]) => `--${name}=${value}`);
  let child: Child | undefined;
  const postgres: Postgres = {
    port,
    url,
    createDatabase: () => createDatabase(url),
    async start() {
      const started = new Child(join(binaries, "postgres"), ["-Ddata", ...flags], options);
      child = started;
      await started.until(() => started.output.includes("ready to accept connections"));
    },
    async stop() {
      await child?.end("SIGINT");
    },
    async crash() {
      await child?.end("SIGQUIT");
    },
    async restart() {
      await postgres.stop();
      await postgres.start();
    },
    async close() {
      await postgres.crash();
      removeFolder(folder);
    },
  };
  await postgres.start();
  return postgres;
}
