// What each script in package.json does. Each first installs and builds whatever it needs.
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { build, buildModules } from "./build.js";
import { lintBusPackage, packBus } from "./bus-package.js";
import { compilePackages, downloadPackages, downloadTestPackages } from "./install.js";
import { installPrograms, missingForOtherBrowsers, provideChromium } from "./install-programs.js";
import { noteLeftOut, reportingLeftOut } from "./left-out.js";
import { checkNodeVersion } from "./node-version.js";
import { buildRelease, RELEASES } from "./release.js";
import { ROOT, together, tool } from "./run.js";

/**
 * @param {string} name
 * @param {string[]} args
 * @returns {Promise<void>}
 */
function show(name, ...args) {
  return tool(name, args, { stdout: "inherit" });
}

/** @type {Record<string, (args: string[]) => Promise<unknown>>} */
const TASKS = {
  async alexandria(args) {
    if (args[0] === "create") await build();
    else await together([compilePackages(), args.includes("serve") ? build() : buildModules()]);
    // In this process, so that signals reach the server itself.
    process.argv.splice(2, 1);
    await import(new URL("../bin/alexandria.js", import.meta.url).href);
  },
  build: () => together([compilePackages(), build()]),
  // npm runs this after its own install, which compiles SQLite, and before packing, which does not need it.
  prepare: build,
  async test(filters) {
    const hasChromium = provideChromium();
    await together([compilePackages(), build(), downloadTestPackages("tests/recipes"), hasChromium]);
    const filtered = filters.length > 0;
    await reportingLeftOut(async () => {
      if (!(await hasChromium)) noteLeftOut("Chromium", join(ROOT, "tests/browser"));
      await show("vitest", "run", ...(filtered ? ["--passWithNoTests", ...filters] : []));
      if (await hasChromium)
        await show("@playwright/test", "test", ...(filtered ? ["--pass-with-no-tests", ...filters] : []));
    });
  },
  async "test:next"(args) {
    const libraries = ["tests/recipes", "tests/recipes/next"].map(downloadTestPackages);
    await together([compilePackages(), build(), provideChromium(), ...libraries]);
    await show("@playwright/test", "test", "--config", "tests/recipes/next/playwright.config.ts", ...args);
  },
  async "test:newest"(args) {
    await together([compilePackages(), build(), downloadTestPackages("tests/recipes")]);
    await show("vitest", "run", "--mode", "newest", ...args);
  },
  "install-programs": (args) => installPrograms({ otherBrowsers: args.includes("--browsers") }),
  async "test:browsers"(args) {
    const missing = missingForOtherBrowsers();
    if (missing.length > 0)
      throw new Error(`This needs ${missing.join(", ")}. Run "npm run install-programs -- --browsers".`);
    await together([compilePackages(), build(), provideChromium()]);
    await show("vitest", "run", "--mode", "browsers", ...args);
  },
  async "test:release"(args) {
    for (const release of RELEASES) await buildRelease(release);
    await together([compilePackages(), build(), provideChromium()]);
    await show("@playwright/test", "test", "--config", "tests/release/playwright.config.ts", ...args);
  },
  async simulate(args) {
    await compilePackages();
    await show("tsx", "tests/simulation/main.ts", ...args);
  },
  async bench(args) {
    await together([compilePackages(), build(), provideChromium()]);
    await show("tsx", "tests/bench/main.ts", ...args);
  },
  async lint() {
    await together([show("@biomejs/biome", "ci", "--error-on-warnings"), show("typescript")]);
  },
  async "lint:package"() {
    await build();
    await together([
      show("knip"),
      show("publint", "--strict"),
      show("@arethetypeswrong/cli", "--pack", "--profile", "esm-only", "--format", "table-flipped"),
      lintBusPackage(),
    ]);
    (await import("./api-report.js")).reportApi({ update: false });
  },
  async "pack:bus"(args) {
    const { values } = parseArgs({ args, options: { "pack-destination": { type: "string" } } });
    // npm runs a script in the project's folder, wherever it was typed.
    console.log(await packBus(resolve(process.env.INIT_CWD ?? ".", values["pack-destination"] ?? ".")));
  },
  async "api-report"() {
    await buildModules();
    (await import("./api-report.js")).reportApi({ update: true });
  },
};

const [name = "", ...args] = process.argv.slice(2);
try {
  checkNodeVersion();
  const task = TASKS[name];
  if (!task) throw new Error(`Name one of these tasks: ${Object.keys(TASKS).join(", ")}.`);
  await downloadPackages();
  await task(args);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}
