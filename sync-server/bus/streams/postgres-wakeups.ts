import { randomUUID } from "node:crypto";
import type { Client } from "pg";
import { backoff } from "../../../shared/bus/backoff.ts";
import { loadPg } from "../storage/load-driver.ts";
import type { Wakeups } from "./wakeups.ts";

const CHANNEL = "bus_wakeups";
/** PostgreSQL refuses a payload of 8,000 bytes. */
const PAYLOAD_BYTES = 7800;
/** NOTIFY takes a global lock, so a busy node waits this long after each, and sends what piled up as one. */
const NOTIFY_INTERVAL_MS = 5;
const TIMEOUT_MS = 10_000;

/** Each payload is a JSON list: the sender, then the streams. */
function encodePayloads(sender: string, streams: Iterable<string>): string[] {
  const lists: string[][] = [];
  let bytesLeft = 0;
  for (const stream of streams) {
    const size = Buffer.byteLength(JSON.stringify(stream)) + 1;
    // A name that no payload can hold is left to each node's sweep.
    if (size > PAYLOAD_BYTES) continue;
    if (size > bytesLeft) {
      lists.push([sender]);
      bytesLeft = PAYLOAD_BYTES;
    }
    lists.at(-1)?.push(stream);
    bytesLeft -= size;
  }
  return lists.map((list) => JSON.stringify(list));
}

function decodePayload(payload = ""): string[] {
  try {
    const list: unknown = JSON.parse(payload);
    return Array.isArray(list) ? list.map(String) : [];
  } catch {
    // Any program may notify on this channel. What is not JSON came from no node, and wakes nothing.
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
  let connection: { client: Client; drop(error: unknown): void } | undefined;
  let sending = false;

  async function flush(): Promise<void> {
    sending = true;
    while (connection && unsent.size) {
      const { client, drop } = connection;
      const payloads = encodePayloads(sender, unsent);
      unsent.clear();
      await client.query("select pg_notify($1, unnest($2::text[]))", [CHANNEL, payloads]).catch(drop);
      await new Promise((resume) => setTimeout(resume, NOTIFY_INTERVAL_MS));
    }
    sending = false;
  }

  return {
    announce(streams) {
      // With no connection there is nothing to keep: each node's sweep finds the change.
      if (!connection) return;
      for (const stream of streams) unsent.add(stream);
      if (!sending) void flush();
    },

    listen(moved, failed) {
      let stopped = false;
      let interrupt = (): void => {};
      let failures = 0;

      /**
       * Resolves with the error when the connection is lost, and with nothing when it is no longer wanted.
       */
      async function listenUntilLost(): Promise<unknown> {
        const pg = await loadPg();
        if (stopped) return undefined;
        const client = new pg.Client({
          connectionString: url,
          connectionTimeoutMillis: TIMEOUT_MS,
          query_timeout: TIMEOUT_MS,
          keepAlive: true,
          keepAliveInitialDelayMillis: TIMEOUT_MS,
        });
        client.on("notification", ({ payload }) => {
          const [from, ...streams] = decodePayload(payload);
          if (from !== sender) moved(streams);
        });
        let ended = false;
        const error = await new Promise<unknown>((drop) => {
          interrupt = () => drop(undefined);
          client.on("error", drop);
          const subscribed = client.connect().then(() => client.query(`listen ${CHANNEL}`));
          subscribed.then(() => {
            if (ended) return;
            connection = { client, drop };
            failures = 0;
          }, drop);
        });
        ended = true;
        connection = undefined;
        unsent.clear();
        // `client.end()` waits for the server to answer, which one that has vanished never does.
        client.connection.stream.destroy();
        return error;
      }

      async function keepConnected(): Promise<void> {
        while (!stopped) {
          const error = await listenUntilLost().catch((thrown: unknown) => thrown);
          if (stopped) return;
          // An outage is reported once, and not again for each try to reconnect.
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
