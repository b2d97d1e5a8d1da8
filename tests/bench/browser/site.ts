import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { makeFolder, removeFolder } from "../../support/scratch.ts";
import type { bundle } from "../bundle.ts";
import type { startBenchServer } from "../server-process.ts";

/** Each builds from the sources of the checkout that it is in. */
interface BenchTools {
  bundle: typeof bundle;
  startBenchServer: typeof startBenchServer;
}

/** One checkout's server, with the contestants' scripts that it serves. */
interface Site {
  port: number;
  /** Bundles one of `contestants/`, once, and gives its path on the server. */
  built(name: string): Promise<string>;
  close(): Promise<void>;
}

export async function benchToolsOf(checkout: string): Promise<BenchTools> {
  const load = (file: string) => import(pathToFileURL(join(checkout, "tests/bench", file)).href);
  return { ...(await load("bundle.ts")), ...(await load("server-process.ts")) };
}

export async function startSite(
  tools: BenchTools,
  serverName: string,
  env: Record<string, string> = {},
): Promise<Site> {
  const folder = makeFolder("bench");
  const server = await tools.startBenchServer(serverName, { ...env, FOLDER: folder });
  return {
    port: server.port,
    async built(name) {
      const file = join(folder, `${name}.js`);
      const format = name.endsWith("worker") ? "iife" : "es";
      if (!existsSync(file)) writeFileSync(file, await tools.bundle(`contestants/${name}.ts`, format));
      return `/${name}.js`;
    },
    async close() {
      await server.stop();
      removeFolder(folder);
    },
  };
}
