// Makes `alexandria-bus` from the running copy of this package: the same entry points, and nothing of the library.
import { exec } from "node:child_process";
import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { UsageError } from "../usage-error.ts";

export const PACKAGE_ROOT = dirname(createRequire(import.meta.url).resolve("alexandria-sync/package.json"));
export const BUS_PACKAGE = "alexandria-bus";

const CODE = ["shared/bus", "web/bus", "sync-server/bus", "test-kit"].map((folder) => `dist/${folder}`);
const CONTENTS = [...CODE, "docs/api-report", "LICENSE"];
const PAGES =
  "api architecture collections comparison files guarantees performance protocol recipes testing tutorial"
    .split(" ")
    .map((name) => `${name}.md`);
const LINK_TO_PAGE_OR_IMAGE = /!?\[([^\]]*)\]\(([\w/-]+\.(?:md|png))(?:#[^)]*)?\)/g;

const SHARED_FIELDS = ["version", "keywords", "license", "type", "engines", "exports", "typesVersions"];
const DEPENDENCIES = ["@noble/hashes", "@standard-schema/spec", "idb"];
const REQUIRED_PEERS = ["hono", "kysely"];
const OPTIONAL_PEERS = {
  "better-sqlite3": "^12.0.0 || ^13.0.0",
  pg: "^8.16.0",
  react: "^18.0.0 || ^19.0.0",
  svelte: "^5.0.0",
  vue: "^3.5.0",
};

type Fields = Record<string, unknown>;

function pick(from: unknown, names: string[]): Fields {
  return Object.fromEntries(names.map((name) => [name, (from as Fields)[name]]));
}

function busManifestOf(whole: Fields): Fields {
  return {
    name: BUS_PACKAGE,
    description: "An offline-first message bus for web apps",
    ...pick(whole, SHARED_FIELDS),
    dependencies: pick(whole.dependencies, DEPENDENCIES),
    peerDependencies: { ...pick(whole.peerDependencies, REQUIRED_PEERS), ...OPTIONAL_PEERS },
    peerDependenciesMeta: Object.fromEntries(
      Object.keys(OPTIONAL_PEERS).map((name) => [name, { optional: true }]),
    ),
  };
}

/** The package has neither the library's pages nor the images, so a link to one becomes its text. */
async function copyPage(page: string, stage: string): Promise<void> {
  const text = await readFile(join(PACKAGE_ROOT, "docs", page), "utf8");
  const keepIfPacked = (link: string, label: string, target: string): string =>
    PAGES.includes(target) || target.startsWith("api-report/") ? link : label;
  await writeFile(join(stage, "docs", page), text.replace(LINK_TO_PAGE_OR_IMAGE, keepIfPacked));
}

/** Writes the tarball into a folder, which it makes if need be. Gives the tarball's name. */
export async function packBus(destination: string): Promise<string> {
  const manifest = busManifestOf(JSON.parse(await readFile(join(PACKAGE_ROOT, "package.json"), "utf8")));
  const tarball = `${BUS_PACKAGE}-${manifest.version}.tgz`;
  const stage = await mkdtemp(join(tmpdir(), "alexandria-bus-"));
  try {
    for (const path of CONTENTS) await cp(join(PACKAGE_ROOT, path), join(stage, path), { recursive: true });
    for (const page of PAGES) await copyPage(page, stage);
    await cp(new URL("bus-readme.md", import.meta.url), join(stage, "README.md"));
    await writeFile(join(stage, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
    await promisify(exec)("npm pack --loglevel=error --no-dry-run --pack-destination=.", {
      cwd: stage,
    }).catch((error: Error) => {
      throw new UsageError(`npm could not pack ${BUS_PACKAGE}. ${error.message}`);
    });
    await mkdir(destination, { recursive: true }).catch((error: Error) => {
      throw new UsageError(`${destination} cannot be created: ${error.message}`);
    });
    await cp(join(stage, tarball), join(destination, tarball));
    return tarball;
  } finally {
    await rm(stage, { recursive: true, force: true });
  }
}
