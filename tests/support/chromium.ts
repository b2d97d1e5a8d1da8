import type { LaunchOptions } from "@playwright/test";
import { findChromium } from "../../scripts/programs.js";

// The address bar's pop-ups are web pages, and loading them is 40% of a launch. This list takes the
// place of Playwright's own, so it repeats what the tests need of that.
const UNWANTED = [
  "InitialWebUI,PreloadTopChromeWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIReloadButton",
  "AimEnabled,LensOverlay,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PreconnectToSearch",
  "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,PaintHolding",
  "SpareRendererForSitePerProcess",
  "HttpsFirstBalancedModeAutoEnable,HttpsUpgrades",
];

/** The pages are drawn by the processor and use no WebGL, so a process for graphics only slows each launch. */
const NO_GPU = ["--disable-gpu", "--disable-software-rasterizer", "--in-process-gpu"];

/** A test's page lives for seconds, so optimising its code, or caching it, takes longer than it saves. */
const FOR_SHORT_LIVES = ["--js-flags=--no-opt --no-maglev", "--v8-cache-options=none"];

/** Playwright sets this in its workers. A benchmark runs outside them, on a browser that compiles as a user's does. */
const isInTest = (): boolean => process.env.TEST_WORKER_INDEX !== undefined;

/** Full Chromium, since the headless shell refuses to register a Background Sync. */
export async function chromiumOptions(): Promise<LaunchOptions> {
  const executablePath = await findChromium();
  if (!executablePath)
    throw new Error('No Chromium was found. Set CHROMIUM_PATH, or let "npm test" download one.');
  return {
    executablePath,
    args: [
      ...NO_GPU,
      ...(isInTest() ? FOR_SHORT_LIVES : []),
      "--disable-quic",
      `--disable-features=${UNWANTED.join(",")}`,
    ],
  };
}
