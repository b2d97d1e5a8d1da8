import { gzipSync } from "node:zlib";
import { bundleFiles } from "../bundle.ts";
import { type Result, result } from "../statistics.ts";

async function gzippedSizes(name: string): Promise<{ always: number; onDemand: number }> {
  const sizes = { always: 0, onDemand: 0 };
  for (const { code, isDynamicEntry } of await bundleFiles(`sized/${name}.ts`, ["react"])) {
    sizes[isDynamicEntry ? "onDemand" : "always"] += gzipSync(code, { level: 9 }).length;
  }
  return sizes;
}

/** The bus's files in an app, in gzipped bytes. A page loads `fallback` only where it must run the engine. */
export async function shippedSizes(): Promise<{ page: number; worker: number; fallback: number }> {
  const { always: page, onDemand: fallback } = await gzippedSizes("page");
  const { always: worker } = await gzippedSizes("worker");
  return { page, worker, fallback };
}

export async function size(): Promise<Result> {
  const { page, worker, fallback } = await shippedSizes();
  return result(page + worker, (await gzippedSizes("replicache")).always, "bytes", [
    `the page's client and hooks: ${page} bytes`,
    `the worker: ${worker} bytes`,
    `besides these, the engine that a page loads only to fall back on: ${fallback} bytes`,
  ]);
}
