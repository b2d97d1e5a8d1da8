// A test that lacks a program notes so in a file, and `npm test` ends by telling what was noted.
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { findProgram, PROGRAMS } from "./programs.js";
import { ROOT } from "./run.js";

/** @typedef {import("./programs.js").ProgramName | "Chromium"} Lack */

const ADVICE = {
  ...PROGRAMS,
  Chromium: { debian: "chromium", elsewhere: "Install Chrome or Chromium, or set CHROMIUM_PATH." },
};

/**
 * @param {Lack} lack
 * @returns {string}
 */
export function howToAdd(lack) {
  const advice = ADVICE[lack];
  return "debian" in advice && findProgram("apt-get")
    ? `Run "npm run install-programs", which uses sudo, or install the package ${advice.debian}.`
    : advice.elsewhere;
}

/**
 * Throws unless tests may be left out, which they may only under `npm test`, and never in CI.
 * @param {Lack} lack
 * @param {string} suite The test's file or folder.
 * @returns {void}
 */
export function noteLeftOut(lack, suite) {
  const file = process.env.LEFT_OUT_FILE;
  const isCi = !["", "0", "false"].includes(process.env.CI ?? "");
  if (!file || isCi) throw new Error(`This needs ${lack}. ${howToAdd(lack)}`);
  appendFileSync(file, `${JSON.stringify([lack, relative(ROOT, suite)])}\n`);
}

/**
 * @param {[Lack, string][]} notes
 * @returns {string}
 */
function describe(notes) {
  if (notes.length === 0) return "No suite was left out.";
  const lacks = [...new Set(notes.map(([lack]) => lack))].sort();
  const paragraphs = lacks.map((lack) => {
    const suites = notes.flatMap(([noted, suite]) => (noted === lack ? suite : []));
    const lines = [...new Set(suites)].sort().map((suite) => {
      const count = suites.filter((other) => other === suite).length;
      return `  ${suite} (${suite.endsWith(".ts") ? `${count} ${count === 1 ? "test" : "tests"}` : "all"})`;
    });
    return [`Left out for want of ${lack}:`, ...lines, `To add them: ${howToAdd(lack)}`].join("\n");
  });
  // A test notes only the first program that it lacks, so the other missing ones are named too.
  const unasked = /** @type {import("./programs.js").ProgramName[]} */ (Object.keys(PROGRAMS))
    .filter((name) => !lacks.includes(name) && !PROGRAMS[name].find())
    .map((name) => `They may also need ${name}. ${howToAdd(name)}`);
  return [...paragraphs, ...unasked].join("\n\n");
}

/**
 * Runs tests that may be left out, and then says which were.
 * @param {() => Promise<void>} runTests
 * @returns {Promise<void>}
 */
export async function reportingLeftOut(runTests) {
  const folder = mkdtempSync(join(tmpdir(), "alexandria-left-out-"));
  const file = join(folder, "notes.jsonl");
  writeFileSync(file, "");
  process.env.LEFT_OUT_FILE = file;
  try {
    await runTests();
    const lines = readFileSync(file, "utf8").split("\n").filter(Boolean);
    console.log(`\n${describe(lines.map((line) => JSON.parse(line)))}`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
