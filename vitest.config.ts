import { join } from "node:path";
import { defineConfig, type Plugin } from "vitest/config";
import type { ProjectConfig } from "vitest/node";
import { V8_FLAGS } from "./scripts/run.js";
import { SlowestFirst, testsThatCanShareAProcess } from "./tests/support/vitest-plan.ts";

const TESTS_OF_MODE: Record<string, string> = {
  // Firefox and WebKit have drivers of their own, so `npm run test:browsers` runs them from here.
  browsers: "tests/browser/**/*.test.ts",
  newest: "tests/unit/{bus,responses,scopes,server}/**/*.test.ts",
};

/** The checkout has the oldest Kysely and Hono that the bus supports, and the recipes have the newest. */
const newestPeers: Plugin = {
  name: "newest-peers",
  enforce: "pre",
  resolveId(id) {
    const inRecipes = join(import.meta.dirname, "tests/recipes/package.json");
    return /^(kysely|hono)(\/|$)/.test(id) ? this.resolve(id, inRecipes) : null;
  },
};

export default defineConfig(({ mode }) => {
  // The other modes run few files, so each has a process of its own.
  const sharing = mode in TESTS_OF_MODE ? [] : testsThatCanShareAProcess();
  const project = (options: ProjectConfig) => ({
    plugins: mode === "newest" ? [newestPeers] : [],
    test: {
      setupFiles: "tests/support/vitest-setup.ts",
      // Tests make much short-lived garbage, which costs less to collect in a large young generation.
      execArgv: [...V8_FLAGS, "--min-semi-space-size=64", "--max-semi-space-size=64"],
      // Tests wait for events, so a timeout only ends one that has already failed.
      testTimeout: 180_000,
      hookTimeout: 180_000,
      expect: { poll: { timeout: 60_000 } },
      ...options,
    },
  });
  return {
    test: {
      globalSetup: "tests/support/shared-postgres.ts",
      // CI has two cores, and many tests spend their time waiting for another process.
      maxWorkers: process.env.CI ? 3 : 2,
      sequence: { sequencer: SlowestFirst },
      projects: [
        project({
          name: "alone",
          include: [TESTS_OF_MODE[mode] ?? "tests/**/*.test.ts"],
          exclude: ["**/node_modules/**", ...(mode === "browsers" ? [] : ["tests/browser/**"]), ...sharing],
        }),
        project({ name: "shared", include: sharing, isolate: false }),
      ],
    },
  };
});
