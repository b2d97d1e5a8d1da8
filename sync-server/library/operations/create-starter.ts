import { cp, readdir, readFile, writeFile } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { UsageError } from "../usage-error.ts";
import { BUS_PACKAGE, PACKAGE_ROOT, packBus } from "./pack-bus.ts";

// npm leaves every .gitignore out of a package, so the starter cannot carry its own.
const GITIGNORE = "node_modules\ndist\n*.sqlite*\n";

interface Manifest {
  name: string;
  dependencies: Record<string, string>;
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
  // The app carries the bus with it, since this copy may be on no registry.
  const tarball = await packBus(join(folder, "vendor"));
  await cp(join(PACKAGE_ROOT, "starter"), folder, { recursive: true });
  await writeFile(join(folder, ".gitignore"), GITIGNORE);
  const manifestFile = join(folder, "package.json");
  const starter: Manifest = JSON.parse(await readFile(manifestFile, "utf8"));
  const manifest: Manifest = {
    ...starter,
    name: packageName(folder) ?? starter.name,
    dependencies: { [BUS_PACKAGE]: `file:vendor/${tarball}`, ...starter.dependencies },
  };
  await writeFile(manifestFile, `${JSON.stringify(manifest, null, 2)}\n`);
}
