// `alexandria-bus`, the package that has the bus alone.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildModules } from "./build.js";
import { together, tool } from "./run.js";

/**
 * @param {string} destination A folder.
 * @returns {Promise<string>} The tarball's name.
 */
export async function packBus(destination) {
  await buildModules();
  // The built copy, which `alexandria create` runs too.
  const built = await import(
    new URL("../dist/sync-server/library/operations/pack-bus.js", import.meta.url).href
  );
  return built.packBus(destination);
}

/** @returns {Promise<void>} */
export async function lintBusPackage() {
  const folder = mkdtempSync(join(tmpdir(), "alexandria-lint-"));
  try {
    const tarball = join(folder, await packBus(folder));
    await together([
      tool("publint", ["--strict", tarball]),
      tool("@arethetypeswrong/cli", [tarball, "--profile", "esm-only", "--format", "table-flipped"]),
    ]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
