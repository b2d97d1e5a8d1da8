import { randomUUID } from "node:crypto";
import type { Client } from "pg";
import { backoff } from "../../../shared/bus/clock.ts";
import type { Wakeups } from "../runtime/options.ts";

const CHANNEL = "bus_wakeups";
/** PostgreSQL refuses a payload of 8,000 bytes. */
const PAYLOAD_BYTES = 7800;
/** NOTIFY takes a global lock, so a busy node collects for this long between two. */
const GAP_MS = 5;
const TIMEOUT_MS = 10_000;

/** Each payload is a JSON list: the sender, then the streams. */
function pack(sender: string, streams: Iterable<string>): string[] {
  const lists: string[][] = [];
  let room = 0;
  for (const stream of streams) {
    const size = Buffer.byteLength(JSON.stringify(stream)) + 1;
    if (size > PAYLOAD_BYTES) continue;
    if (size > room) {
      lists.push([sender]);
      room = PAYLOAD_BYTES;
    }
    lists.at(-1)?.push(stream);
    room -= size;
  }
  return lists.map((list) => JSON.stringify(list));
}

function unpack(payload = ""): string[] {
  try {
    const list: unknown = JSON.parse(payload);
    return Array.isArray(list) ? list.map(String) : [];
  } catch {
    return [];
  }
}

/**
 * Tells other nodes at once that a stream has moved, by LISTEN and NOTIFY on one connection of its own.
 * Give it a direct address: PgBouncer's transaction pooling loses notifications, and polls are then
 * answered at the node's next check instead.
 *
 * @example
 * await createServer({ db, messages, handlers, authenticate, wakeups: postgresWakeups(url) });
 */
export function postgresWakeups(url: string): Wakeups {
  const sender = randomUUID();
  const unsent = new Set<string>();
  let link: { client: Client; cut(error: unknown): void } | undefined;
  let sending = false;

  async function flush(): Promise<void> {
    sending = true;
    while (link && unsent.size) {
      const { client, cut } = link;
      const payloads = pack(sender, unsent);
      unsent.clear();
      await client.query("select pg_notify($1, unnest($2::text[]))", [CHANNEL, payloads]).catch(cut);
      await new Promise((resume) => setTimeout(resume, GAP_MS));
    }
    sending = false;
  }

  return {
    announce(streams) {
      // With no connection there is nothing to keep: each node's own check finds the change.
      if (!link) return;
      for (const stream of streams) unsent.add(stream);
      if (!sending) void flush();
    },

    listen(moved, failed) {
      let stopped = false;
      let interrupt = (): void => {};
      let failures = 0;

      /** Resolves when the connection is lost or no longer wanted. */
      async function connect(): Promise<unknown> {
        const { default: pg } = await import("pg");
        if (stopped) return undefined;
        const client = new pg.Client({
          connectionString: url,
          connectionTimeoutMillis: TIMEOUT_MS,
          query_timeout: TIMEOUT_MS,
          keepAlive: true,
          keepAliveInitialDelayMillis: TIMEOUT_MS,
        });
        client.on("notification", ({ payload }) => {
          const [from, ...streams] = unpack(payload);
          if (from !== sender) moved(streams);
        });
        let over = false;
        const error = await new Promise<unknown>((cut) => {
          interrupt = () => cut(undefined);
          client.on("error", cut);
          const subscribed = client.connect().then(() => client.query(`listen ${CHANNEL}`));
          subscribed.then(() => {
            if (over) return;
            link = { client, cut };
            failures = 0;
          }, cut);
        });
        over = true;
        link = undefined;
        unsent.clear();
        // A peer that has vanished would never answer a polite goodbye.
        client.connection.stream.destroy();
        return error;
      }

      async function keepConnected(): Promise<void> {
        while (!stopped) {
          const error = await connect().catch((thrown: unknown) => thrown);
          if (stopped) return;
          if (++failures === 1) failed(error);
          await new Promise<void>((resume) => {
            const timer = setTimeout(resume, backoff(failures, 100, 5000, Math.random()));
            interrupt = () => resume(clearTimeout(timer));
          });
        }
      }

      const running = keepConnected();
      return () => {
        stopped = true;
        interrupt();
        return running;
      };
    },
  };
}
