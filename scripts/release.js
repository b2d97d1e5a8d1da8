// Builds an earlier release from the repository's history, to test and to measure against.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { compilePackages, matchesLockfile } from "./install.js";
import { withLock } from "./lock.js";
import { npm, ROOT, run } from "./run.js";

/** @typedef {{ version: string, commit: string }} Release */

/**
 * Every release that the current code must work with, oldest first.
 * @type {readonly [Release, ...Release[]]}
 */
export const RELEASES = [{ version: "0.1.0", commit: "085e24e07e4d9e7c68e95840fb821a864bca4826" }];

const SQLITE = "node_modules/better-sqlite3";
const SQLITE_BINARY = `${SQLITE}/build/Release/better_sqlite3.node`;

/**
 * @param {Release} release
 * @returns {void}
 */
function requireCommit({ version, commit }) {
  const { error, status } = spawnSync("git", ["cat-file", "-e", `${commit}^{commit}`], { cwd: ROOT });
  if (error)
    throw new Error(`Release ${version} is built from the history, and git did not run: ${error.message}`);
  if (status === 0) return;
  throw new Error(
    `Release ${version} is built from commit ${commit}, which is not in this checkout's history. ` +
      'In a shallow clone, run "git fetch --unshallow". Otherwise, use a full clone of the repository.',
  );
}

/**
 * @param {Release} release
 * @param {string} folder Emptied first.
 * @returns {Promise<void>}
 */
async function unpackSources({ commit }, folder) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const archive = join(folder, "sources.tar");
  await run("git", ["archive", "--output", archive, commit]);
  await run("tar", ["-xf", archive], { cwd: folder });
  rmSync(archive);
}

/**
 * @param {string} folder
 * @param {string[]} args
 * @returns {Promise<void>}
 */
function runOwnTask(folder, ...args) {
  return run(process.execPath, ["scripts/tasks.js", ...args], { cwd: folder });
}

/**
 * @param {string} folder
 * @returns {boolean} Whether the checkout still has each of the release's packages, at the same version.
 */
function canBorrowPackages(folder) {
  return matchesLockfile(join(folder, "package-lock.json"));
}

/**
 * @param {string} folder
 * @returns {Promise<void>}
 */
async function buildOnBorrowedPackages(folder) {
  symlinkSync(relative(folder, join(ROOT, "node_modules")), join(folder, "node_modules"), "junction");
  await runOwnTask(folder, "build");
}

/**
 * @param {string} folder
 * @returns {string | undefined}
 */
function sqliteVersionIn(folder) {
  const manifest = join(folder, SQLITE, "package.json");
  return existsSync(manifest) ? JSON.parse(readFileSync(manifest, "utf8")).version : undefined;
}

/**
 * Installs the release's own lockfile. SQLite takes minutes to compile, so the checkout's is copied if it fits.
 * @param {string} folder
 * @returns {Promise<void>}
 */
async function buildOnOwnPackages(folder) {
  // Unlike `build`, it never compiles SQLite.
  await npm(["run", "--silent", "prepare"], { cwd: folder });
  if (sqliteVersionIn(folder) === sqliteVersionIn(ROOT)) {
    await compilePackages();
    cpSync(join(ROOT, SQLITE_BINARY), join(folder, SQLITE_BINARY));
  }
  // Before it runs any verb, the release compiles SQLite unless it loads.
  await runOwnTask(folder, "alexandria", "--version");
}

/**
 * What a build depends on, beside its commit. A compiled module is tied to a version of Node.js.
 * @param {string} folder
 * @returns {string}
 */
function conditionsOf(folder) {
  return canBorrowPackages(folder) ? "borrowed packages" : `own packages, ABI ${process.versions.modules}`;
}

/**
 * Gives the folder of a release, built by its own scripts on the versions in its own lockfile. It is laid out
 * as a checkout is: sources, `bin`, `dist` and `node_modules`. The build is kept for later calls.
 * Its server needs `compilePackages` to have run, as the checkout's does.
 * @param {Release} release
 * @returns {Promise<string>}
 */
export async function buildRelease(release) {
  const folder = join(ROOT, ".releases", release.commit);
  const stamp = join(folder, ".built");
  const isFresh = () => existsSync(stamp) && readFileSync(stamp, "utf8") === conditionsOf(folder);
  if (isFresh()) return folder;
  await withLock("release", async () => {
    if (isFresh()) return;
    requireCommit(release);
    console.error(`Building release ${release.version}…`);
    await unpackSources(release, folder);
    await (canBorrowPackages(folder) ? buildOnBorrowedPackages(folder) : buildOnOwnPackages(folder));
    writeFileSync(stamp, conditionsOf(folder));
  });
  return folder;
}
