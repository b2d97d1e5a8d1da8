import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { buildModules } from "../../scripts/build.js";
import { packBus } from "../../scripts/bus-package.js";
import { ROOT } from "../../scripts/run.js";
import { DEFAULT_SETTINGS } from "../../sync-server/bus/runtime/options.ts";
import { Child } from "../support/child.ts";
import { install, linkPackage } from "../support/installed-package.ts";
import { makeFolder, removeFolder } from "../support/scratch.ts";

const page = readFileSync(join(ROOT, "docs/api.md"), "utf8");

beforeAll(buildModules);

test("the API page's examples compile against the built package", async () => {
  const cwd = makeFolder("api-page");
  onTestFinished(() => removeFolder(cwd));
  await install(join(cwd, await packBus(cwd)), cwd);
  for (const name of ["@types/node", "valibot", "vite"]) linkPackage(cwd, name);
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  const examples = [...page.matchAll(/^```ts\n([\s\S]*?)^```$/gm)].map(([, code]) => code);
  writeFileSync(join(cwd, "examples.ts"), examples.join("\n"));
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  const flags = "--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --types node,vite/client";
  const { code, stdout } = await new Child(process.execPath, [tsc, ...flags.split(" "), "examples.ts"], {
    cwd,
  }).ended;
  expect(examples).not.toEqual([]);
  expect({ code, stdout }).toEqual({ code: 0, stdout: "" });
});

test("the API page names every export and every setting", async () => {
  const names = Object.keys(DEFAULT_SETTINGS);
  for (const entry of Object.values(manifest.exports)) {
    if (typeof entry !== "string") names.push(...Object.keys(await import(join(ROOT, entry.default))));
  }
  expect(names).toContain("createServer");
  expect(names.filter((name) => !new RegExp(`\`(new |<)?${name}\\b`).test(page))).toEqual([]);
});
