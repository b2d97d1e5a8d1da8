import { spawnSync } from "node:child_process";
import { existsSync, lstatSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { withLock } from "./lock.js";
import { npm, ROOT } from "./run.js";

/** @returns {boolean} Whether node_modules is a link to another checkout's, which that one maintains. */
function isBorrowed() {
  return lstatSync(join(ROOT, "node_modules"), { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
}

/**
 * @param {string} file
 * @returns {Record<string, { version?: string, optional?: boolean }>}
 */
function packagesIn(file) {
  const path = resolve(ROOT, file);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {};
}

/**
 * Whether a folder's node_modules has every package of a lockfile, at its locked version.
 * @param {string} [lockfile]
 * @param {string} [folder]
 * @returns {boolean}
 */
export function matchesLockfile(lockfile = "package-lock.json", folder = ".") {
  const installed = packagesIn(join(folder, "node_modules/.package-lock.json"));
  return Object.entries(packagesIn(lockfile)).every(
    ([path, { version, optional }]) =>
      !path || (path in installed ? installed[path]?.version === version : optional),
  );
}

/** @returns {boolean} False too after an install on a Node.js so old that npm skipped the bundler's binary. */
function isInstalled() {
  const installed = Object.keys(packagesIn("node_modules/.package-lock.json"));
  return matchesLockfile() && installed.some((path) => path.includes("/@rolldown/binding-"));
}

/** @returns {boolean} False after an interrupted install, or a change to another major version of Node.js. */
function sqliteLoads() {
  const check = 'new (require("better-sqlite3"))(":memory:").close()';
  return spawnSync(process.execPath, ["-e", check], { cwd: ROOT, stdio: "ignore" }).status === 0;
}

/**
 * Unpacks the dependencies. Compiling them is a step of its own, so that the build can run beside it.
 * @returns {Promise<void>}
 */
export async function downloadPackages() {
  if (isBorrowed() || isInstalled()) return;
  await withLock("install", async () => {
    if (isInstalled()) return;
    console.error("Installing the dependencies…");
    await npm([
      "ci",
      "--include=dev",
      "--ignore-scripts",
      "--no-global",
      "--no-dry-run",
      "--no-audit",
      "--no-fund",
      "--loglevel=warn",
    ]);
  });
}

/**
 * Installs the libraries that a folder of tests keeps in a package.json of its own.
 * @param {string} folder
 * @returns {Promise<void>}
 */
export async function downloadTestPackages(folder) {
  const isFresh = () => matchesLockfile(join(folder, "package-lock.json"), folder);
  if (isFresh()) return;
  await withLock(`install-${folder.replaceAll("/", "-")}`, async () => {
    if (isFresh()) return;
    console.error(`Installing the libraries of ${folder}…`);
    const flags = ["--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
    await npm(["ci", ...flags], { cwd: join(ROOT, folder) });
  });
}

/** @returns {Promise<void>} */
export async function compilePackages() {
  if (isBorrowed() || sqliteLoads()) return;
  await withLock("install", async () => {
    if (sqliteLoads()) return;
    console.error("Setting up SQLite. Where it has to be compiled, this takes about two minutes, once…");
    const names = Object.entries(packagesIn("node_modules/.package-lock.json"))
      .filter(([, entry]) => "hasInstallScript" in entry)
      .map(([path]) => path.replace(/.*node_modules\//, ""));
    await npm(["rebuild", "--loglevel=warn", ...names], { env: { JOBS: "max" } });
    if (!sqliteLoads()) {
      throw new Error(
        'SQLite is still not set up. If npm is set to ignore scripts, run "npm rebuild better-sqlite3 --no-ignore-scripts".',
      );
    }
  });
}
