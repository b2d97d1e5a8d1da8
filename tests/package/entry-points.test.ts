import { isBuiltin } from "node:module";
import { join, relative } from "node:path";
import { build } from "vite";
import { beforeAll, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { buildModules } from "../../scripts/build.js";
import { ROOT } from "../../scripts/run.js";

/** The folders and packages that an entry point loads, before any tree shaking. */
async function reachOf(entry: string) {
  const reached = new Set<string>();
  await build({
    configFile: false,
    logLevel: "silent",
    build: { write: false, minify: false, ssr: join(ROOT, manifest.exports[`./${entry}`].default) },
    plugins: [
      {
        name: "reach",
        enforce: "pre",
        resolveId(id, importer) {
          if (!importer?.startsWith(ROOT) || id.startsWith(".")) return null;
          reached.add(isBuiltin(id) ? "node" : id.split("/")[0]);
          return { id, external: true };
        },
        transform(_code, id) {
          const [folder] = /^(test-kit|[\w-]+\/\w+)/.exec(relative(join(ROOT, "dist"), id)) ?? [];
          if (folder) reached.add(folder);
        },
      },
    ],
  });
  return [...reached];
}

beforeAll(buildModules);

const BROWSER = ["shared/bus", "web/bus", "idb", "@noble"];
const SERVER = ["shared/bus", "sync-server/bus", "node", "hono", "kysely", "better-sqlite3", "pg"];

test.each([
  ["messages", ["shared/bus"]],
  ["client", BROWSER],
  ["worker", BROWSER],
  ["inspector", BROWSER],
  ["react", [...BROWSER, "react"]],
  ["vue", [...BROWSER, "vue"]],
  ["svelte", [...BROWSER, "svelte"]],
  ["tokens", BROWSER],
  ["server", SERVER],
  ["testing", [...SERVER, ...BROWSER, "test-kit"]],
])("/%s loads nothing but %j", async (entry, allowed) => {
  const reached = await reachOf(entry);
  expect(reached).not.toEqual([]);
  expect(reached.filter((part) => !allowed.includes(part))).toEqual([]);
});

test("installing the package brings no build tool and no React", () => {
  const required = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).filter(
    (name) => !manifest.peerDependenciesMeta[name]?.optional,
  );
  expect(
    required.filter((name) => /vite|react|workbox|typescript|tsx|esbuild|playwright/.test(name)),
  ).toEqual([]);
});
