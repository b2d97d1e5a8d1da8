// How long a report takes in a large library. On SQLite, every other request waits for that long.
// Run: npx tsx tests/bench/reports.ts [--postgres]

import { randomUUID } from "node:crypto";
import { parseArgs } from "node:util";
import { sql } from "kysely";
import { REPORT_LISTS } from "../../shared/library/export/report-lists.ts";
import { chunksOf } from "../../sync-server/library/database/chunks.ts";
import { migrate } from "../../sync-server/library/database/migrate.ts";
import { openDatabase } from "../../sync-server/library/database/open-database.ts";
import { writeCsv } from "../../sync-server/library/export/export-csv.ts";
import { reportSheet } from "../../sync-server/library/export/report-sheets.ts";
import { toBookRow } from "../../sync-server/library/features/catalogue/book-rows.ts";
import { makeReport } from "../../sync-server/library/features/reports/make-report.ts";
import { periodOf } from "../../sync-server/library/features/reports/periods.ts";
import { startPostgres } from "../support/postgres.ts";
import { makeFolder, removeFolder } from "../support/scratch.ts";

const { values: flags } = parseArgs({ options: { postgres: { type: "boolean" } } });
const [TITLES, LOANS, MEMBERS, YEARS] = [100_000, 200_000, 3000, 5];
const YEAR_MS = 365 * 86_400_000;
const NOW = Date.parse("2031-06-30T12:00Z");

async function fill(db) {
  let seed = 1;
  const random = () => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed / 2_147_483_647;
  };
  const books = Array.from({ length: TITLES }, (_, at) =>
    toBookRow(at + 1, {
      id: randomUUID(),
      title: `Title ${random().toString(36)}`,
      author: `Author ${at % 9000}`,
    }),
  );
  const members = Array.from({ length: MEMBERS }, () => randomUUID());
  const loans = Array.from({ length: LOANS }, (_, at) => {
    // Some titles are lent far more often than others.
    const [book, member] = [Math.floor(random() ** 3 * TITLES), Math.floor(random() * MEMBERS)];
    const lent_at = Math.floor(NOW - YEARS * YEAR_MS * (1 - at / LOANS));
    const group_name = `Class ${(member + Math.floor(lent_at / YEAR_MS)) % 40}`;
    const parties = { barcode: `B${book}`, book_id: books[book].id, member_id: members[member], group_name };
    const rest = {
      due_on: "2031-01-01",
      renewals: 0,
      returned_at: lent_at + 1,
      voided: 0,
      client: randomUUID(),
    };
    return { id: randomUUID(), lent_at, ...parties, ...rest };
  });
  await db.transaction().execute(async (db) => {
    for (const rows of chunksOf(books)) await db.insertInto("books").values(rows).execute();
    for (const rows of chunksOf(loans)) await db.insertInto("loans").values(rows).execute();
  });
}

const folder = makeFolder("reports");
const postgres = flags.postgres ? await startPostgres() : undefined;
const db = await openDatabase({ dataDir: folder, databaseUrl: await postgres?.createDatabase() });
try {
  await migrate(db);
  await fill(db);
  if (postgres) await sql`vacuum analyze`.execute(db);

  const reports = [];
  for (const period of ["this-month", "last-12-months", "all"] as const) {
    const runs = [];
    for (let run = 0; run < 5; run++) {
      const [started, cpu] = [performance.now(), process.cpuUsage()];
      const report = await makeReport(db, period, NOW);
      const { user, system } = process.cpuUsage(cpu);
      const [ms, cpuMs] = [performance.now() - started, (user + system) / 1000].map(Math.round);
      runs.push({ period, loans: report.loans, bytes: JSON.stringify(report).length, ms, cpuMs });
    }
    reports.push(runs.sort((a, b) => a.ms - b.ms)[2]);
  }
  console.table(reports);

  const files = [];
  for (const list of REPORT_LISTS) {
    const sheet = reportSheet(list, periodOf({ from: "2020-01-01", to: "2031-06-30" }, "UTC"));
    const steps = [performance.now()];
    for await (const _part of writeCsv(db, sheet)) steps.push(performance.now());
    const longest = Math.max(...steps.slice(1).map((time, at) => time - steps[at]));
    files.push({ list, ms: Math.round(steps.at(-1) - steps[0]), longestStepMs: Math.round(longest) });
  }
  console.table(files);
} finally {
  await db.destroy();
  await postgres?.close();
  removeFolder(folder);
}
