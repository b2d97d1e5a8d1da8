import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Child } from "../support/child.ts";
import { type Postgres, UNPRIVILEGED } from "../support/postgres.ts";
import { need } from "../support/programs.ts";
import { freePort, makeFolder, removeFolder } from "../support/scratch.ts";

/** A real PgBouncer in transaction mode, in front of the `postgres` database. */
export async function startPgBouncer(postgres: Postgres): Promise<{ url: string; close(): Promise<void> }> {
  const program = need("PgBouncer");
  const folder = makeFolder("pgbouncer");
  chmodSync(folder, 0o755);
  const port = await freePort();
  const lines = [
    "[databases]",
    `postgres = host=127.0.0.1 port=${postgres.port} user=postgres`,
    "[pgbouncer]",
    "listen_addr = 127.0.0.1",
    `listen_port = ${port}`,
    "unix_socket_dir =",
    "auth_type = any",
    "pool_mode = transaction",
    "default_pool_size = 4",
  ];
  writeFileSync(join(folder, "pgbouncer.ini"), lines.join("\n"));
  const child = new Child(program, ["pgbouncer.ini"], {
    ...UNPRIVILEGED,
    cwd: folder,
  });
  await child.until(() => child.output.includes("process up"));
  return {
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    async close() {
      await child.end("SIGKILL");
      removeFolder(folder);
    },
  };
}
