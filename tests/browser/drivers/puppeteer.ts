import puppeteer, { type Browser, type LaunchOptions, type Page } from "puppeteer-core";
import { findProgram } from "../../../scripts/programs.js";
import { chromiumOptions } from "../../support/chromium.ts";
import { makeFolder, removeFolder } from "../../support/scratch.ts";
import type { Driver } from "./driver.ts";

function drive(options: LaunchOptions): Driver {
  const userDataDir = makeFolder("profile");
  let browser: Browser | undefined;
  let page: Page;

  async function quit() {
    await browser?.close();
    browser = undefined;
  }

  return {
    async open(url) {
      if (!browser) {
        browser = await puppeteer.launch({ ...options, userDataDir, timeout: 0 });
        page = await browser.newPage();
      }
      await page.goto(url, { timeout: 0 });
    },
    evaluate: (run, argument) => page.evaluate(run, argument),
    quit,
    async close() {
      await quit();
      removeFolder(userDataDir);
    },
  };
}

export async function chromiumUnderPuppeteer(): Promise<LaunchOptions & { args: string[] }> {
  const { executablePath, args = [] } = await chromiumOptions();
  return { executablePath, args: process.getuid?.() === 0 ? [...args, "--no-sandbox"] : args, timeout: 0 };
}

export async function driveChromium(): Promise<Driver> {
  return drive(await chromiumUnderPuppeteer());
}

export async function driveFirefox(preferences: Record<string, unknown> = {}): Promise<Driver> {
  const executablePath = findProgram("firefox-esr") ?? findProgram("firefox");
  if (!executablePath) throw new Error('No Firefox was found. "npm run test:browsers" installs one.');
  return drive({ browser: "firefox", executablePath, extraPrefsFirefox: preferences });
}
