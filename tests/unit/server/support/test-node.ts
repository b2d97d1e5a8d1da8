import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { serve } from "@hono/node-server";
import { expect, onTestFinished } from "vitest";
import { createServer } from "../../../../sync-server/bus/index.ts";
import type { TestDatabase } from "../../../support/database.ts";
import { createTables, notesApp, notesOf } from "./notes-app.ts";
import { WireClient } from "./wire-client.ts";

export const DAY = 86_400_000;
/** With this `checkIntervalMs`, each periodic task runs once as the node starts, and never during the test. */
export const NEVER_MS = 3_600_000;

/** A point at which a handler waits until the test opens it. */
export function gate() {
  let reach = () => {};
  let open = () => {};
  const reached = new Promise<void>((resolve) => {
    reach = resolve;
  });
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  onTestFinished(open);
  const pass = () => {
    reach();
    return opened;
  };
  return { reached, open, pass };
}

export function throwing(): never {
  throw new Error("The disk of notes is on fire.");
}

/** The notes app, in this process, on a real socket and a connection of its own. It stops with the test. */
export async function startNode(database: TestDatabase, { settings = {}, aheadMs = 0, ...options } = {}) {
  // biome-ignore lint/suspicious/noExplicitAny: tests look into the bus's own tables too
  const db = await database.open<any>();
  await createTables(db);
  // biome-ignore lint/suspicious/noExplicitAny: each kind of handler has its own context
  const steps: Record<string, (context: any) => unknown> = {};
  /** By user. `null` is signed out. */
  const roles: Record<string, string | null> = {};
  const errors: { error: unknown; during: string }[] = [];
  const time = { aheadMs };
  let onTimer: (ms: number, action: () => void) => unknown = () => {};
  const userOf = (id) => (id && roles[id] !== null ? { id, role: roles[id] ?? "writer" } : null);
  const server = await createServer({
    db,
    ...notesApp((key, context) => steps[key]?.(context)),
    authenticate: (request) => userOf(request.headers.get("x-user")),
    loadUser: async (id) => userOf(id),
    hooks: { onError: (error, { during }) => errors.push({ error, during }) },
    settings: { checkIntervalMs: 20, ...settings },
    clock: {
      now: () => Date.now() + time.aheadMs,
      after(ms, action) {
        onTimer(ms, action);
        const timer = setTimeout(action, ms);
        return () => clearTimeout(timer);
      },
    },
    ...options,
  });
  // Each task sets a timer as it starts, and sets it again for its pause once a round has ended.
  const inFirstRound = new Set<() => void>();
  onTimer = (_, task) => inFirstRound.add(task);
  server.start();
  onTimer = (ms, task) => ms > 0 && inFirstRound.delete(task);
  const http = serve({ fetch: server.routes.fetch, port: 0, hostname: "127.0.0.1" }) as Server;
  // A slow SQLite statement stops the client's timers too, and it would then reuse a socket that is being closed.
  http.keepAliveTimeout = 120_000;
  await once(http, "listening");
  const url = `http://127.0.0.1:${(http.address() as AddressInfo).port}`;
  onTestFinished(async () => {
    http.close().closeAllConnections();
    await server.stop();
  });
  if (settings.checkIntervalMs === NEVER_MS) await expect.poll(() => inFirstRound.size).toBe(0);
  return {
    db,
    server,
    url,
    steps,
    roles,
    errors,
    time,
    client: (user?: string) => new WireClient(url, user),
    notes: (owner = "ann") => notesOf(db, owner),
    holds: (count: number) => expect.poll(async () => (await server.stats()).heldPolls).toBe(count),
  };
}

export const WORK_TABLES = ["notes", "bus_receipts", "bus_events", "bus_rows", "bus_deferred", "bus_errors"];

/** How many rows each table has, leaving out the empty ones. */
export async function rowCounts(db, tables = WORK_TABLES): Promise<Record<string, number>> {
  const counts = {};
  for (const table of tables) {
    const { count } = await db
      .selectFrom(table)
      .select(db.fn.countAll().as("count"))
      .executeTakeFirstOrThrow();
    if (count > 0) counts[table] = count;
  }
  return counts;
}
