import { cpSync, existsSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../../scripts/run.js";
import { succeed } from "../../support/child.ts";

const PACKAGES = realpathSync(join(ROOT, "node_modules"));
const SQLITE_BINARY = "build/Release/better_sqlite3.node";

async function commitWorkingTree(origin: string): Promise<void> {
  const listed = await succeed("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: ROOT,
  });
  for (const path of listed.split("\0")) {
    const isNeeded = path && !path.startsWith("tests/") && existsSync(join(ROOT, path));
    if (isNeeded) cpSync(join(ROOT, path), join(origin, path));
  }
  const commit =
    "git -c user.name=Test -c user.email=test@test.invalid -c commit.gpgsign=false commit -qm All";
  await succeed("sh", ["-c", `git init -q && git add . && ${commit}`], { cwd: origin });
}

/**
 * Leaves the packages as `npm ci --ignore-scripts` does, with no download. The clone gets those that the
 * scripts open by path, and finds the rest one folder up. SQLite's install script copies the binary that
 * is already compiled, since compiling takes minutes.
 */
function unpackPackages(folder: string, clone: string): void {
  symlinkSync(PACKAGES, join(folder, "node_modules"), "junction");
  for (const name of [".package-lock.json", "typescript", "vite", "better-sqlite3/lib"]) {
    cpSync(join(PACKAGES, name), join(clone, "node_modules", name), { recursive: true });
  }
  const manifest = JSON.parse(readFileSync(join(PACKAGES, "better-sqlite3/package.json"), "utf8"));
  const compiled = join(PACKAGES, "better-sqlite3", SQLITE_BINARY);
  manifest.scripts = { install: `mkdir -p build/Release && cp "${compiled}" ${SQLITE_BINARY}` };
  writeFileSync(join(clone, "node_modules/better-sqlite3/package.json"), JSON.stringify(manifest));
}

/** A clone of the checkout as it is now, in which nothing is built or compiled. Gives its path. */
export async function cloneInto(folder: string): Promise<string> {
  const clone = join(folder, "alexandria");
  await commitWorkingTree(join(folder, "origin"));
  await succeed("git", ["clone", "-q", "origin", clone], { cwd: folder });
  unpackPackages(folder, clone);
  return clone;
}
