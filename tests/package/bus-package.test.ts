import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import whole from "../../package.json" with { type: "json" };
import lock from "../../package-lock.json" with { type: "json" };
import { packBus } from "../../scripts/bus-package.js";
import { Child } from "../support/child.ts";
import { install } from "../support/installed-package.ts";
import { makeFolder, removeFolder } from "../support/scratch.ts";

const cwd = makeFolder("bus-package");
let folder: string;
let manifest: typeof whole;

beforeAll(async () => {
  folder = await install(join(cwd, await packBus(cwd)), cwd);
  manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
});
afterAll(() => removeFolder(cwd));

const run = (code: string) => new Child(process.execPath, ["--input-type=module", "-e", code], { cwd }).ended;

function requiredBy({ dependencies, optionalDependencies, peerDependencies, peerDependenciesMeta = {} }) {
  return Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies })
    .filter((name) => !peerDependenciesMeta[name]?.optional)
    .flatMap((name) => [name, ...requiredBy(lock.packages[`node_modules/${name}`])]);
}

test("alexandria-bus brings five other packages, and none has an install script", () => {
  const names = requiredBy(manifest).sort();
  expect(names).toEqual(["@noble/hashes", "@standard-schema/spec", "hono", "idb", "kysely"]);
  expect(names.filter((name) => lock.packages[`node_modules/${name}`].hasInstallScript)).toEqual([]);
  expect(manifest).not.toHaveProperty("scripts");
});

test("it has the same entry points, and nothing of the library", () => {
  expect(manifest.exports).toEqual(whole.exports);
  const files = readdirSync(folder, { recursive: true });
  expect(files).toContain(join("docs", "recipes.md"));
  expect(files.filter((file) => /library|^(bin|starter)|^dist.app/.test(file))).toEqual([]);
});

test("each link in its docs leads to a file that it has", () => {
  const docs = join(folder, "docs");
  const pages = readdirSync(docs).filter((name) => name.endsWith(".md"));
  const text = pages.map((page) => readFileSync(join(docs, page), "utf8")).join("\n");
  const targets = [...text.matchAll(/\]\(([\w./-]+\.\w+|[\w./-]+\/)[#)]/g)].map(([, target]) => target);
  expect(targets).toContain("recipes.md");
  expect(targets.filter((target) => !existsSync(join(docs, target)))).toEqual([]);
});

test("its entry points load with no optional peer", async () => {
  const entries = ["messages", "client", "worker", "tokens", "inspector", "server"];
  const imports = entries.map((entry) => `import "alexandria-bus/${entry}";`);
  expect(await run(imports.join(""))).toMatchObject({ code: 0, stderr: "" });
});

test.each([
  ['openSqlite("app.sqlite")', 'SQLite needs its driver. Run "npm install better-sqlite3".'],
  ['openPostgres("postgres://127.0.0.1/app")', 'PostgreSQL needs its driver. Run "npm install pg".'],
])("%s says which driver to install", async (open, advice) => {
  const { stderr } = await run(`import * as bus from "alexandria-bus/server";
    await bus.createServer({ db: bus.${open}, messages: [], handlers: [], authenticate: () => null });`);
  expect(stderr).toContain(advice);
});
