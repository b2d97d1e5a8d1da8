// Shows that the simulation can fail: each known bug is planted in a temporary copy of the bus.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { FILE_AND_FOLLOWER_MUTATIONS } from "./files-and-followers.ts";
import { SCOPE_AND_PATCH_MUTATIONS } from "./scopes-and-patches.ts";
import { SERVER_BUS_MUTATIONS } from "./server-bus.ts";
import { WEB_BUS_MUTATIONS } from "./web-bus.ts";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const COPIED = ["package.json", "shared/bus", "sync-server/bus", "web/bus", "test-kit", "tests/simulation"];

/** Each is run with the seeds of one app: the one that it names, or else that of its list. */
const MUTATIONS = [
  ...[...WEB_BUS_MUTATIONS, ...SERVER_BUS_MUTATIONS].map((mutation) => ({ app: "ledger", ...mutation })),
  ...SCOPE_AND_PATCH_MUTATIONS.map((mutation) => ({ ...mutation, app: "board" })),
  ...FILE_AND_FOLLOWER_MUTATIONS.map((mutation) => ({ ...mutation, app: "album" })),
];

function plant({ name, file, edits }, source) {
  let planted = source;
  for (const [from, to] of edits) {
    if (!planted.includes(from))
      throw new Error(`The mutation "${name}" no longer fits: ${file} lacks ${from}`);
    planted = planted.replace(from, () => to);
  }
  return planted;
}

/** Plants each bug whose name, file or app contains `filter`. Returns whether all were caught within `seeds`. */
export function runMutations(seeds, filter = "") {
  const mutations = MUTATIONS.filter(({ name, file, app }) =>
    [name, file, app].some((text) => text.includes(filter)),
  );
  if (!mutations.length) throw new Error(`No mutation has "${filter}" in its name, file or app.`);
  const folder = mkdtempSync(join(tmpdir(), "alexandria-mutations-"));
  let allCaught = true;
  try {
    for (const path of COPIED) cpSync(join(ROOT, path), join(folder, path), { recursive: true });
    symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
    for (const mutation of mutations) {
      const path = join(folder, mutation.file);
      const original = readFileSync(path, "utf8");
      writeFileSync(path, plant(mutation, original));
      const args = [
        ...process.execArgv,
        "tests/simulation/main.ts",
        "--bail",
        "--seeds",
        String(seeds),
        "--app",
        mutation.app,
      ];
      const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
      writeFileSync(path, original);
      const caught = /^seed \d+ breaks .*/m.exec(stdout)?.[0];
      console.log(`${mutation.name}: ${caught?.slice(0, 160) ?? `NOT CAUGHT\n${stdout}${stderr}`}`);
      allCaught &&= !!caught;
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return allCaught;
}
