import { gzipSync } from "node:zlib";
import { bundleFiles } from "../bundle.ts";
import { type Result, result } from "../statistics.ts";

async function gzippedSizes(name: string): Promise<{ always: number; fallback: number; files: number }> {
  const sizes = { always: 0, fallback: 0, files: 0 };
  for (const chunk of await bundleFiles(`sized/${name}.ts`, ["react"])) {
    const onDemand = chunk.name === "file-support" ? "files" : "fallback";
    sizes[chunk.isDynamicEntry ? onDemand : "always"] += gzipSync(chunk.code, { level: 9 }).length;
  }
  return sizes;
}

/**
 * The bus's code in an app, in gzipped bytes. A page loads `fallback` only where it must run the engine, and `files`
 * only where the app uses files.
 */
export async function shippedSizes(): Promise<{
  page: number;
  worker: number;
  fallback: number;
  files: number;
}> {
  const { always: page, fallback, files } = await gzippedSizes("page");
  const { always: worker } = await gzippedSizes("worker");
  return { page, worker, fallback, files };
}

export async function size(): Promise<Result> {
  const { page, worker, fallback, files } = await shippedSizes();
  return result(page + worker, (await gzippedSizes("replicache")).always, "bytes", [
    `the page's client and hooks: ${page} bytes`,
    `the worker: ${worker} bytes`,
    `besides these, the engine that a page loads only to fall back on: ${fallback} bytes`,
    `and what a page loads only to attach or show files: ${files} bytes`,
  ]);
}
