// The server's search in a large catalogue, on each database, without the network.
// Run: npx tsx tests/bench/server-search.ts [--titles 100000]

import { join } from "node:path";
import { parseArgs } from "node:util";
import { type Kysely, sql } from "kysely";
import { openPostgres, openSqlite } from "../../sync-server/bus/index.ts";
import { reindexTitles } from "../../sync-server/library/database/book-words.ts";
import { migrate } from "../../sync-server/library/database/migrate.ts";
import type { Tables } from "../../sync-server/library/database/tables.ts";
import type { Context } from "../../sync-server/library/features/app.ts";
import { insertTitles } from "../../sync-server/library/features/catalogue/add-titles.ts";
import { search } from "../../sync-server/library/features/search/search.ts";
import { startPostgres } from "../support/postgres.ts";
import { makeFolder, removeFolder } from "../support/scratch.ts";
import { COSTLY_SEARCHES, inventBooks, mistyped } from "./invented-books.ts";
import { median, quantile } from "./statistics.ts";

const { values: flags } = parseArgs({ options: { titles: { type: "string", default: "100000" } } });
const books = inventBooks(Number(flags.titles)).map((book, at) => ({ ...book, id: `${at}` }));

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return Math.round(performance.now() - start);
}

async function measure(name: string, db: Kysely<Tables>): Promise<void> {
  await migrate(db);
  const addMs = await timed(() => db.transaction().execute((db) => insertTitles({ db } as Context, books)));
  const upgradeMs = await timed(() => db.transaction().execute(reindexTitles));
  // As PostgreSQL does by itself within a minute or two.
  if (name === "PostgreSQL") await sql`vacuum analyze`.execute(db);

  const times = new Map<string, number>();
  for (const whole of [...books.slice(0, 8).map(mistyped), ...COSTLY_SEARCHES]) {
    for (let length = 1; length <= whole.length; length++) {
      const text = whole.slice(0, length);
      times.set(text, await timed(() => search(db, text, 1)));
    }
  }
  const ms = [...times.values()];
  const slowest = [...times].sort(([, one], [, other]) => other - one).slice(0, 5);
  console.log(name, {
    addMs,
    upgradeMs,
    searches: ms.length,
    median: median(ms),
    p95: quantile(ms, 0.95),
    slowest,
  });
  await db.destroy();
}

const folder = makeFolder("search");
const postgres = await startPostgres();
try {
  await measure("SQLite", openSqlite<Tables>(join(folder, "library.sqlite")));
  await measure("PostgreSQL", openPostgres<Tables>(await postgres.createDatabase()));
} finally {
  await postgres.close();
  removeFolder(folder);
}
