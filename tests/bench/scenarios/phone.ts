import { gzipSync } from "node:zlib";
import type { Page } from "@playwright/test";
import { Device } from "../../support/device.ts";
import { shippedCommand } from "../../support/installed-package.ts";
import { button, expectStartScreen } from "../../support/member-app.ts";
import { startServer } from "../../support/server-process.ts";
import { rest } from "../browser/in-browser.ts";
import { median, type Result, result, type Samples, summarise } from "../statistics.ts";

const SCRIPT_BUDGET = 150_000;
/** Lighthouse's mobile profile. */
const SLOW_4G = { offline: false, latency: 150, downloadThroughput: 200_000, uploadThroughput: 94_000 };
const CPU_SLOWDOWN = 4;

async function openThrottled(device: Device): Promise<Page> {
  const page = await device.open("about:blank");
  const session = await device.context.newCDPSession(page);
  await session.send("Network.enable");
  await session.send("Network.emulateNetworkConditions", SLOW_4G);
  await session.send("Emulation.setCPUThrottlingRate", { rate: CPU_SLOWDOWN });
  await rest(page, 1000);
  return page;
}

/** Milliseconds from the start of the navigation until the page has this text. */
async function timeUntil(page: Page, url: string, text: string): Promise<number> {
  await page.goto(url, { waitUntil: "commit" });
  const found = await page.waitForFunction(
    (wanted) => document.body?.textContent?.includes(wanted) && performance.now(),
    text,
  );
  return Number(await found.jsonValue());
}

/** Alexandria itself: the scripts that a member's first screen loads, against their budget. */
export async function phone(): Promise<Result> {
  const server = await startServer({ bin: await shippedCommand() });
  const samples: Samples = { "first load": [], "offline start": [] };
  const sizes: number[] = [];
  try {
    for (let round = 0; round < 5; round++) {
      const device = new Device({});
      try {
        const page = await openThrottled(device);
        samples["first load"].push(await timeUntil(page, server.url, "Try as a member"));
        await button(page, "Try as a member").click();
        await expectStartScreen(page);
        const loaded = await page.evaluate(() =>
          performance.getEntriesByType("resource").map(({ name }) => name),
        );
        let bytes = 0;
        for (const url of new Set(loaded.filter((name) => name.endsWith(".js")))) {
          bytes += gzipSync(await (await fetch(url)).text()).length;
        }
        sizes.push(bytes);
        await device.installed();
        await device.quit();
        await server.stop();
        samples["offline start"].push(
          await timeUntil(await openThrottled(device), server.url, "in your queue"),
        );
        await server.start();
      } finally {
        await device.close();
      }
    }
  } finally {
    await server.close();
  }
  return result(median(sizes), SCRIPT_BUDGET, "bytes of gzipped JavaScript", summarise(samples, "ms"));
}
