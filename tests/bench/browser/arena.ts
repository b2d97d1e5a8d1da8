import type { Page } from "@playwright/test";
import { Device } from "../../support/device.ts";
import { bundle } from "../bundle.ts";
import { startBenchServer } from "../server-process.ts";
import { type LatencyProxy, startLatencyProxy } from "./latency-proxy.ts";
import { benchToolsOf, startSite } from "./site.ts";

export const ROUND_TRIP_MS = 100;

/** One contestant, for one user, at an origin of its own. */
export interface Bout {
  proxy: LatencyProxy;
  /** Opens the page under its service worker. With `screen`, it shows the notes. */
  open(device: Device, screen: boolean): Promise<Page>;
  /** Runs one more of `contestants/` in an open page. */
  addScript(page: Page, name: string): Promise<unknown>;
  url: string;
}

export interface Arena {
  /** Two browsers with profiles on disk, where IndexedDB really syncs. */
  devices: [Device, Device];
  bout<T>(name: string, run: (bout: Bout) => Promise<T>, roundTripMs?: number): Promise<T>;
}

interface ArenaOptions {
  /** One of `servers/`. */
  server?: string;
  /** With this, `release` and `release-react` are contestants too: that release's own `ours`, on its own server. */
  releaseFolder?: string;
  /** For the server's process. */
  env?: Record<string, string>;
}

export async function inArena<T>(
  run: (arena: Arena) => Promise<T>,
  { server = "arena", releaseFolder, env }: ArenaOptions = {},
): Promise<T> {
  const current = await startSite({ bundle, startBenchServer }, server, env);
  const release = releaseFolder ? await startSite(await benchToolsOf(releaseFolder), server) : undefined;
  const devices: Arena["devices"] = [new Device({}), new Device({})];
  let bouts = 0;

  const bout: Arena["bout"] = async (contestant, fight, roundTripMs = ROUND_TRIP_MS) => {
    const name = contestant.replace(/^release/, "ours");
    const site = name === contestant ? current : release;
    if (!site) throw new Error(`${contestant} needs an arena with a release.`);
    const family = name.split("-")[0] as string;
    await site.built(name);
    const worker = `${await site.built(["ours", "workbox"].includes(family) ? `${family}-worker` : "shell-worker")}?page=${name}`;
    // Any document of the origin can register the worker, and every release serves this one.
    const firstDocument = await site.built("shell-worker");
    const proxy = await startLatencyProxy(site.port, roundTripMs);
    const url = `${proxy.url}/${name}.html`;
    const user = `user${++bouts}`;
    const used = new Set<Device>();
    const open: Bout["open"] = async (device, screen) => {
      used.add(device);
      const page = await device.open(proxy.url + firstDocument);
      page.on("pageerror", (error) => console.error(contestant, error));
      await device.context.addCookies([
        { name: "user", value: user, url: proxy.url, expires: Date.now() / 1000 + 86_400 },
      ]);
      await page.evaluate((script) => navigator.serviceWorker.register(script).then(() => {}), worker);
      await device.installed();
      await page.goto(screen ? `${url}?screen` : url);
      await page.evaluate(() => driver.then(() => {}));
      return page;
    };
    const addScript: Bout["addScript"] = async (page, script) =>
      page.addScriptTag({ url: await site.built(script), type: "module" });
    try {
      return await fight({ proxy, open, addScript, url });
    } finally {
      for (const device of used)
        await device.closeTabs().then(
          () => device.stopWorkers(),
          () => {},
        );
      proxy.close();
    }
  };

  try {
    return await run({ devices, bout });
  } finally {
    await Promise.all([current.close(), release?.close(), ...devices.map((device) => device.close())]);
  }
}
