// Only `npm run install-programs` changes the system. Other scripts download a browser at most.
import { findChromium, findProgram, PROGRAMS } from "./programs.js";
import { run, tool } from "./run.js";

/** For `npm run test:browsers`: each one's Debian package, by its command. */
const OTHER_BROWSERS = { "firefox-esr": "firefox-esr", WebKitWebDriver: "webkit2gtk-driver", Xvfb: "xvfb" };

/**
 * Finds Chromium, or has Playwright download its own into the user's cache.
 * @returns {Promise<boolean>} Whether there is one now.
 */
export async function provideChromium() {
  if (await findChromium()) return true;
  if (process.env.PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD) return false;
  await tool("@playwright/test", ["install", "--no-shell", "chromium"]).catch(() =>
    console.error("Playwright's Chromium could not be downloaded."),
  );
  return !!(await findChromium());
}

/** @returns {string[]} The Debian packages that Firefox and WebKit still need. */
export function missingForOtherBrowsers() {
  return Object.entries(OTHER_BROWSERS).flatMap(([command, debian]) => (findProgram(command) ? [] : debian));
}

/**
 * Installs what is missing with apt-get, through sudo unless this is root.
 * @param {{ otherBrowsers: boolean }} options
 * @returns {Promise<void>}
 */
export async function installPrograms({ otherBrowsers }) {
  const packages = Object.values(PROGRAMS).flatMap((program) =>
    "debian" in program && !program.find() ? program.debian : [],
  );
  if (!(await findChromium())) packages.push("chromium", "fonts-liberation");
  if (otherBrowsers) packages.push(...missingForOtherBrowsers());
  if (packages.length === 0) return console.error("Every program that the tests need is installed.");
  if (!findProgram("apt-get"))
    throw new Error(`This system has no apt-get. Install its own packages for ${packages.join(", ")}.`);

  console.error(`Installing ${packages.join(", ")} with apt-get…`);
  const asRoot = process.getuid?.() === 0 ? "env" : "sudo";
  const apt = ["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=300"];
  await run(asRoot, [...apt, "update"]);
  await run(asRoot, [...apt, "install", "--yes", "--no-install-recommends", ...packages]);
}
