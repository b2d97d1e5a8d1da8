import type { AddressInfo } from "node:net";
import { serve } from "@hono/node-server";
import type { Hono } from "hono";
import { NOTES_SHOWN } from "../apps/notes.ts";

/** How many of a user's latest notes an answer lists. */
export const NOTES_LISTED = Number(process.env.NOTES_LISTED ?? NOTES_SHOWN);

export interface Usage {
  peakBytes: number;
  /** After a full collection. */
  heapBytes: number;
}

/** The other end of `startBenchServer`. */
export function listen(app: Hono): void {
  const server = serve({ fetch: app.fetch, port: 0, hostname: "127.0.0.1" }, ({ port }: AddressInfo) =>
    process.send?.(port),
  );
  Object.assign(server, { keepAliveTimeout: 120_000 });
  process.on("disconnect", () => process.exit());
  process.on("message", () => {
    globalThis.gc?.();
    const usage: Usage = {
      peakBytes: process.resourceUsage().maxRSS * 1024,
      heapBytes: process.memoryUsage().heapUsed,
    };
    process.send?.(usage);
  });
}

/** Every server signs its users in alike: a cookie names the user. */
export function userOf(request: Request): { id: string } | undefined {
  const id = /(?:^|; )user=(\w+)/.exec(request.headers.get("cookie") ?? "")?.[1];
  return id ? { id } : undefined;
}
