import { defineConfig, test } from "@playwright/test";
import { chromiumOptions } from "./tests/support/chromium.ts";
import { setCurrentTest } from "./tests/support/programs.ts";

// Each worker loads this file too.
setCurrentTest(() => ({ file: test.info().file, skip: (reason) => test.skip(true, reason) }));

export default defineConfig({
  testDir: "tests/browser",
  testMatch: "**/*.spec.ts",
  forbidOnly: !!process.env.CI,
  retries: 0,
  workers: process.env.CI ? 3 : 1,
  reporter: "list",
  // Tests wait for events, so a timeout only ends one that has already failed.
  timeout: 240_000,
  expect: { timeout: 45_000 },
  use: { launchOptions: await chromiumOptions(), actionTimeout: 45_000 },
});
