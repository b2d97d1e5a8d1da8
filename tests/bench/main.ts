// Runs the rows that rows.ts lists.
import { fork } from "node:child_process";
import { once } from "node:events";
import { Command } from "commander";
import { downloadTestPackages } from "../../scripts/install.js";
import { rowsOf } from "./rows.ts";
import type { Result } from "./statistics.ts";
import { describeRow, verdictOf } from "./verdict.ts";

const command = new Command("npm run bench --")
  .option("--only <ids>", "run these scenarios, with commas between", (ids) => ids.split(","))
  .option("--against-release", "compare with the latest release, in place of the peers")
  .option("--json", "print the ratios as JSON, and the rest to stderr")
  .parse();
const { only, againstRelease, json } = command.opts<{
  only?: string[];
  againstRelease?: boolean;
  json?: boolean;
}>();

const scenarios = rowsOf({ againstRelease });
const ids = Object.keys(scenarios);
const unknown = only?.find((id) => !ids.includes(id));
if (unknown !== undefined) command.error(`error: "${unknown}" is not one of ${ids.join(", ")}.`);

if (!againstRelease) await downloadTestPackages("tests/bench");

/** In a process of its own, so that no row's crash, heap or environment reaches the next. Gives nothing if it fails. */
async function runRow(id: string): Promise<Result | undefined> {
  const child = fork(new URL("row-process.ts", import.meta.url), [id, JSON.stringify({ againstRelease })], {
    stdio: ["ignore", 2, 2, "ipc"],
    // JSON would turn a figure that is not finite into null.
    serialization: "advanced",
  });
  let found: Result | undefined;
  child.on("message", (message: Result) => {
    found = message;
  });
  await once(child, "close");
  return found;
}

const secondsSince = (start: number): number => Math.round((performance.now() - start) / 1000);

const print = json ? console.error : console.log;
const ratios: Record<string, Pick<Result, "ours" | "reference" | "ratio">> = {};
const idsByVerdict = { met: [], missed: [], "no target": [], failed: [] } as Record<string, string[]>;
for (const [id, { target }] of Object.entries(scenarios)) {
  if (only && !only.includes(id)) continue;
  const start = performance.now();
  const found = await runRow(id);
  if (found) ratios[id] = { ours: found.ours, reference: found.reference, ratio: found.ratio };
  else process.exitCode = 1;
  idsByVerdict[found ? verdictOf(found, target) : "failed"].push(id);
  print(found ? describeRow(id, found, target) : `${id}: failed, with the error above`);
  print(`  took ${secondsSince(start)} s`);
}

print(`\nThe run took ${secondsSince(0)} s.`);
for (const [verdict, rows] of Object.entries(idsByVerdict)) {
  if (rows.length > 0) print(`  ${verdict}: ${rows.join(", ")}`);
}
if (json) console.log(JSON.stringify(ratios));
