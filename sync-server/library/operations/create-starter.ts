import { exec } from "node:child_process";
import { cp, mkdir, mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { UsageError } from "../usage-error.ts";

const ROOT = dirname(createRequire(import.meta.url).resolve("alexandria-sync/package.json"));
// npm leaves every .gitignore out of a package, so the starter cannot carry its own.
const GITIGNORE = "node_modules\ndist\n*.sqlite*\n";

interface Manifest {
  name: string;
  version: string;
  files: string[];
  dependencies: Record<string, string>;
}

async function readManifest(folder: string): Promise<Manifest> {
  return JSON.parse(await readFile(join(folder, "package.json"), "utf8"));
}

function writeManifest(folder: string, manifest: object): Promise<void> {
  return writeFile(join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
}

/** Packs the running copy of this package, which may be on no registry. Gives the tarball's name. */
async function packSelf(stage: string): Promise<string> {
  const manifest = await readManifest(ROOT);
  const present = await readdir(ROOT);
  for (const name of new Set([...manifest.files.map((path) => path.split("/")[0]), "README.md", "LICENSE"])) {
    if (name && present.includes(name)) await cp(join(ROOT, name), join(stage, name), { recursive: true });
  }
  // Without its scripts, since packing runs `prepare`, and an installed copy has nothing to build from.
  await writeManifest(stage, { ...manifest, scripts: undefined, devDependencies: undefined });
  await promisify(exec)("npm pack --loglevel=error --pack-destination=.", { cwd: stage }).catch(
    (error: Error) => {
      throw new UsageError(`npm could not pack ${manifest.name} for the new app. ${error.message}`);
    },
  );
  return `${manifest.name}-${manifest.version}.tgz`;
}

async function checkEmpty(folder: string): Promise<void> {
  const found = await readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT") return [];
    throw new UsageError(`${folder} cannot be used as a folder: ${error.message}`);
  });
  if (found.some((name) => name !== ".git" && name !== ".DS_Store")) {
    throw new UsageError(`${folder} is not empty. Name a new or empty folder.`);
  }
}

function packageName(folder: string): string | undefined {
  return basename(folder)
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{M}/gu, "")
    .match(/[a-z0-9]+/g)
    ?.join("-");
}

/** Writes the starter app into a new or empty folder. */
export async function createStarter(path: string): Promise<void> {
  const folder = resolve(path);
  await checkEmpty(folder);
  const stage = await mkdtemp(join(tmpdir(), "alexandria-create-"));
  try {
    const tarball = await packSelf(stage);
    await mkdir(join(folder, "vendor"), { recursive: true }).catch((error: Error) => {
      throw new UsageError(`${folder} cannot be created: ${error.message}`);
    });
    await cp(join(stage, tarball), join(folder, "vendor", tarball));
    await cp(join(ROOT, "starter"), folder, { recursive: true });
    await writeFile(join(folder, ".gitignore"), GITIGNORE);
    const manifest = await readManifest(folder);
    await writeManifest(folder, {
      ...manifest,
      name: packageName(folder) ?? manifest.name,
      dependencies: { "alexandria-sync": `file:vendor/${tarball}`, ...manifest.dependencies },
    });
  } finally {
    await rm(stage, { recursive: true, force: true });
  }
}
