import { accessSync, constants, existsSync, readdirSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { run, tool } from "./run.js";

const DEBIAN_POSTGRES = "/usr/lib/postgresql";

/** @returns {string[]} The newest version's first. */
function postgresFolders() {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  return versions
    .sort((a, b) => Number(b) - Number(a))
    .map((version) => join(DEBIAN_POSTGRES, version, "bin"));
}

/**
 * Looks on the PATH, and where Debian keeps its daemons.
 * @param {string} name
 * @returns {string | undefined}
 */
export function findProgram(name) {
  const onPath = (process.env.PATH ?? "").split(delimiter);
  return [...onPath, "/usr/sbin", "/usr/local/sbin", ...postgresFolders()]
    .map((folder) => join(folder, name))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return statSync(path).isFile();
      } catch {
        return false;
      }
    });
}

/**
 * The one that CHROMIUM_PATH names, else one on the PATH, else Playwright's own.
 * @returns {Promise<string | undefined>}
 */
export async function findChromium() {
  const setting = process.env.CHROMIUM_PATH;
  if (setting && !existsSync(setting))
    throw new Error(`CHROMIUM_PATH names ${setting}, which does not exist.`);
  const names = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
  const found = setting || names.map(findProgram).find(Boolean);
  if (found) return found;
  const downloaded = (await import("@playwright/test")).chromium.executablePath();
  return existsSync(downloaded) ? downloaded : undefined;
}

/**
 * @param {string[]} packages
 * @returns {Promise<void>}
 */
async function installFromDebian(packages) {
  if (!findProgram("apt-get")) {
    throw new Error(`The tests need ${packages.join(", ")}. Install them on the PATH, and run this again.`);
  }
  console.error(`Installing ${packages.join(", ")} with apt-get…`);
  const asRoot = process.getuid?.() === 0 ? "env" : "sudo";
  const apt = ["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=300"];
  await run(asRoot, [...apt, "update"]);
  await run(asRoot, [...apt, "install", "--yes", "--no-install-recommends", ...packages]);
}

/** @returns {Promise<boolean>} */
async function downloadChromium() {
  if (process.env.PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD) return false;
  try {
    await tool("@playwright/test", ["install", "--no-shell", "chromium"]);
    // The download leaves out the system libraries that it needs.
    await run((await findChromium()) ?? "chromium", ["--version"]);
    return true;
  } catch {
    console.error("Playwright's Chromium is not available here.");
    return false;
  }
}

/**
 * Installs whichever of Chromium and these programs is missing.
 * @param {Record<string, string>} programs Each one's Debian package, by its command.
 * @returns {Promise<void>}
 */
export async function installPrograms(programs) {
  const missing = Object.entries(programs).flatMap(([name, debian]) => (findProgram(name) ? [] : [debian]));
  if (!(await findChromium()) && !(await downloadChromium())) missing.push("chromium", "fonts-liberation");
  if (missing.length > 0) await installFromDebian(missing);
}
