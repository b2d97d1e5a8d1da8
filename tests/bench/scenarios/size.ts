import { gzipSync } from "node:zlib";
import type { Rolldown } from "vite";
import { bundle, bundleFiles } from "../bundle.ts";
import { type Result, result } from "../statistics.ts";

/** The bus's code in an app, in gzipped bytes. */
export interface ShippedSizes {
  /** What every page loads. */
  page: number;
  worker: number;
  /** What a page loads only where it must run the engine, or send the work of a user who has signed out. */
  fallback: number;
  /** What a page loads only where the app uses files. */
  files: number;
}

function gzipped(code: string): number {
  return gzipSync(code, { level: 9 }).length;
}

function sizeOf(chunks: Rolldown.OutputChunk[]): number {
  return chunks.reduce((sum, { code }) => sum + gzipped(code), 0);
}

export async function shippedSizes(): Promise<ShippedSizes> {
  // All that the page loads at its start goes into one file, apart from the app's own code.
  const atStart = { name: "bus", tags: ["$initial" as const], test: (id: string) => !id.includes("/sized/") };
  const chunks = await bundleFiles("sized/page.ts", { format: "es", codeSplitting: { groups: [atStart] } }, [
    "react",
    "valibot",
  ]);
  const entry = chunks.find(({ isEntry }) => isEntry);
  const page = sizeOf(chunks.filter(({ fileName }) => entry?.imports.includes(fileName)));
  const files = sizeOf(chunks.filter(({ name }) => name === "file-support"));
  const fallback = sizeOf(chunks.filter((chunk) => chunk !== entry)) - page - files;
  return { page, worker: gzipped(await bundle("sized/worker.ts", "iife")), fallback, files };
}

export async function size(): Promise<Result> {
  const { page, worker, fallback, files } = await shippedSizes();
  return result(page + worker, gzipped(await bundle("sized/replicache.ts")), "bytes", [
    `the page's client, messages and hooks: ${page} bytes`,
    `the worker: ${worker} bytes`,
    `besides these, the engine that a page loads only to fall back on: ${fallback} bytes`,
    `and what a page loads only to attach or show files: ${files} bytes`,
    `an app that precaches all its scripts downloads ${page + worker + fallback + files} bytes`,
  ]);
}
