import { defineConfig } from "@playwright/test";
import base from "../../playwright.config.ts";
import { RELEASES } from "../../scripts/release.js";

export default defineConfig(base, {
  testDir: ".",
  outputDir: "../../test-results/release",
  projects: RELEASES.map((release) => ({ name: release.version, use: { release } })),
});
