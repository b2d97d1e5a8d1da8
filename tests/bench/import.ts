// How an import grows with its file, how much memory it takes, and how long a member waits meanwhile.
// Run: npx tsx tests/bench/import.ts [--postgres] [--json] [--only csv,xlsx,mrc,xml]

import { appendFileSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { shippedCommand } from "../support/installed-package.ts";
import { startPostgres } from "../support/postgres.ts";
import { makeFolder, removeFolder } from "../support/scratch.ts";
import { startServer } from "../support/server-process.ts";
import { csv, xlsx } from "../unit/import/files.ts";
import { binary, COLLECTION, xmlRecord } from "../unit/import/marc-files.ts";
import { signIn } from "../unit/import/visitor.ts";
import { quantile } from "./statistics.ts";

const { values: flags } = parseArgs({
  options: { postgres: { type: "boolean" }, json: { type: "boolean" }, only: { type: "string" } },
});
const PROBE_EVERY_MS = 50;

/** About 300 bytes a row, most of it in columns that are not imported, as in a real export. */
function catalogue(count: number): unknown[][] {
  let seed = 1;
  const below = (limit: number) => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % limit;
  };
  const syllables = "an bel cor dé en fal gor hin is jor kel lo mar nu or pel qua ros sil tur".split(" ");
  const word = (length: number) => Array.from({ length }, () => syllables[below(syllables.length)]).join("");
  const words = (length: number) => Array.from({ length }, () => word(1 + below(3))).join(" ");
  const isbn = (stem: string) => {
    const sum = [...stem].reduce((total, digit, at) => total + Number(digit) * (at % 2 ? 3 : 1), 0);
    return stem + ((10 - (sum % 10)) % 10);
  };
  const rows = Array.from({ length: count }, (_, at) => [
    `${words(4)} ${at}`,
    `${word(3)}, ${word(2)}`,
    1800 + below(225),
    isbn(`9780${String(10_000_000 + ((at * 7919) % 80_000_000))}`),
    `${word(2)}; ${word(1)}`,
    1 + below(2),
    below(500) / 100,
    below(900),
    words(32),
  ]);
  return [["Title", "Author", "Year", "ISBN", "Subjects", "Copies", "Rating", "Pages", "Notes"], ...rows];
}

/** A row as Koha would export it: about 1 kB in binary, and 3 kB in XML. */
function marcRecord([title, author, year, isbn, subjects, copies, , pages, notes], at: number): string[] {
  const shelf = `${pages}.${at % 97} ${author.slice(0, 3).toUpperCase()}`;
  return [
    `001 ${at}`,
    "005 20310302120000.0",
    `008 310302s${year}    xxk           000 1 eng d`,
    `020    $a ${isbn} $q paperback`,
    `100 1  $a ${author}, $d 1900-1980, $e author.`,
    `245 10 $a ${title} : $b a novel / $c ${author}.`,
    `264  1 $a London : $b Heron Press, $c ${year}.`,
    `300    $a ${pages} pages ; $c 20 cm`,
    `520    $a ${notes} ${notes}`,
    ...subjects.split("; ").map((subject) => `650  0 $a ${subject} $v Fiction.`),
    ...Array.from(
      { length: copies },
      (_, copy) => `952    $a MAIN $b MAIN $o ${shelf} $p 3${copy}${1e7 + at} $y BK`,
    ),
  ];
}

function saveMarc(path: string, format: string, rows: unknown[][]): void {
  const [start, end] = format === "xml" ? COLLECTION : ["", ""];
  writeFileSync(path, start);
  for (let from = 1; from < rows.length; from += 1000) {
    const records = rows.slice(from, from + 1000).map((row, at) => marcRecord(row, from + at));
    appendFileSync(path, format === "xml" ? records.map(xmlRecord).join("") : binary(records));
  }
  appendFileSync(path, end);
}

const folder = makeFolder("bench-import");
const postgres = flags.postgres ? await startPostgres() : undefined;
const usageReporter = join(folder, "usage.mjs");
writeFileSync(
  usageReporter,
  'process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())));',
);

async function measure(path: string, rows: number, way: "command line" | "upload") {
  const env = {
    NODE_OPTIONS: `--import=${pathToFileURL(usageReporter)}`,
    ...(postgres && { DATABASE_URL: await postgres.createDatabase() }),
  };
  const server = await startServer({ env, bin: await shippedCommand() });
  try {
    const [member, librarian] = [await signIn(server.url, "member"), await signIn(server.url, "librarian")];
    const file = way === "upload" ? readFileSync(path) : undefined;
    const waits: number[] = [];
    let importing = true;
    const probing = (async () => {
      for (let turn = 0; importing; turn++) {
        const address = { street: `${turn} High Street`, city: "London", postcode: "N1 9GU", country: "GB" };
        const sent = performance.now();
        await member.run({ name: "UpdateAddress", input: { address } });
        waits.push(performance.now() - sent);
        await setTimeout(PROBE_EVERY_MS);
      }
    })();

    const started = performance.now();
    const verb = way === "command line" ? await server.run("import", path, "--json") : undefined;
    const report = verb ? JSON.parse(verb.stdout) : (await librarian.upload(file)).at(-1).report;
    const seconds = (performance.now() - started) / 1000;
    importing = false;
    await probing;
    if (report?.added !== rows) throw new Error(`Only ${report?.added} of ${rows} rows were added.`);

    const { stderr } = verb ?? (await server.stop());
    const usage = JSON.parse(stderr.trim().split("\n").at(-1));
    const waitAt = (share: number) => Math.round(quantile(waits, share));
    return {
      seconds: Number(seconds.toFixed(1)),
      cpuSeconds: Math.round((usage.userCPUTime + usage.systemCPUTime) / 1e5) / 10,
      peakMB: Math.round(usage.maxRSS / 1024),
      waitMedianMs: waitAt(0.5),
      waitP99Ms: waitAt(0.99),
      waitMaxMs: waitAt(1),
    };
  } finally {
    await server.close();
  }
}

const results = [];
try {
  for (const [format, way] of [
    ["csv", "command line"],
    ["csv", "upload"],
    ["xlsx", "upload"],
    ["mrc", "command line"],
    ["xml", "command line"],
  ] as const) {
    if (flags.only && !flags.only.split(",").includes(format)) continue;
    for (const rows of [10_000, 100_000]) {
      const path = join(folder, `books.${format}`);
      if (format === "mrc" || format === "xml") saveMarc(path, format, catalogue(rows));
      else writeFileSync(path, format === "csv" ? csv(catalogue(rows)) : xlsx([{ rows: catalogue(rows) }]));
      const fileMB = Math.round(statSync(path).size / 2 ** 20);
      results.push({ format, way, rows, fileMB, ...(await measure(path, rows, way)) });
      console.error(JSON.stringify(results.at(-1)));
    }
  }
} finally {
  await postgres?.close();
  removeFolder(folder);
}
if (flags.json) console.log(JSON.stringify(results));
else console.table(results);
