// What each script in package.json does. Each first installs and builds whatever it needs.
import { build, buildModules } from "./build.js";
import { compilePackages, downloadPackages } from "./install.js";
import { checkNodeVersion } from "./node-version.js";
import { installPrograms } from "./programs.js";
import { buildRelease, RELEASES } from "./release.js";
import { together, tool } from "./run.js";

const POSTGRES = { initdb: "postgresql" };
const CLUSTER = { ...POSTGRES, nginx: "nginx-light", pgbouncer: "pgbouncer" };
const OTHER_BROWSERS = { "firefox-esr": "firefox-esr", WebKitWebDriver: "webkit2gtk-driver", Xvfb: "xvfb" };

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
    await together([compilePackages(), build(), installPrograms(CLUSTER)]);
    const filtered = filters.length > 0;
    await show("vitest", "run", ...(filtered ? ["--passWithNoTests", ...filters] : []));
    await show("@playwright/test", "test", ...(filtered ? ["--pass-with-no-tests", ...filters] : []));
  },
  async "test:browsers"(args) {
    await together([compilePackages(), build(), installPrograms(OTHER_BROWSERS)]);
    await show("vitest", "run", "--mode", "browsers", ...args);
  },
  async "test:release"(args) {
    for (const release of RELEASES) await buildRelease(release);
    await together([compilePackages(), build(), installPrograms(POSTGRES)]);
    await show("@playwright/test", "test", "--config", "tests/release/playwright.config.ts", ...args);
  },
  async simulate(args) {
    await compilePackages();
    await show("tsx", "tests/simulation/main.ts", ...args);
  },
  async bench(args) {
    await together([compilePackages(), build(), installPrograms(POSTGRES)]);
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
    ]);
    (await import("./api-report.js")).reportApi({ update: false });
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
