// A time limit on statements would cut off migrations and backups. So when a statement has been silent for
// a while, a new connection asks the server whether it is still working on it.
import type { Socket } from "node:net";
import type { Client, PoolClient } from "pg";

const ASK_AFTER_MS = 5000;
const ANSWER_TIMEOUT_MS = 10_000;
const NO_ROUTE = new Set(["ETIMEDOUT", "EHOSTUNREACH", "ENETUNREACH"]);

// The reply of a process that has only just finished may still be on its way. One in ClientWrite has a
// reply that we are not getting.
const WORKING_PROCESSES = `select pg_backend_pid() as own, array(
  select pid from pg_stat_activity
  where wait_event is distinct from 'ClientWrite'
    and (state like 'idle%' and state_change < now() - interval '3 seconds') is not true) as working`;

/** What `pg` has on a connected client, and its types leave out. */
interface Connected {
  processID: number;
  /** False while a statement waits for its reply. */
  readyForQuery: boolean;
  connection: { stream: Socket };
}

type ServerState =
  | { kind: "unreachable" }
  /** It may be there, but does not say what it is working on: it is full, or behind a pooler. */
  | { kind: "unknown" }
  | { kind: "known"; working: number[] };

class DatabaseSilent extends Error {
  override name = "DatabaseSilent";
  readonly code = "ETIMEDOUT";

  constructor() {
    super("PostgreSQL has stopped answering on this connection.");
  }
}

async function askServer(createClient: () => Client): Promise<ServerState> {
  const client = createClient().on("error", () => {});
  try {
    await client.connect();
  } catch (error) {
    client.connection.stream.destroy();
    // A refusal, or a name that does not resolve, says nothing of the connections that are open.
    const { code = "", message } = error as NodeJS.ErrnoException;
    const isSilent = NO_ROUTE.has(code) || message === "timeout expired";
    return { kind: isSilent ? "unreachable" : "unknown" };
  }
  const { processID, connection } = client as unknown as Connected;
  connection.stream.setTimeout(ANSWER_TIMEOUT_MS, () => connection.stream.destroy());
  try {
    const [{ own, working }] = (await client.query(WORKING_PROCESSES)).rows;
    // A pooler makes up the process ids that it gives its clients.
    return own === processID ? { kind: "known", working } : { kind: "unknown" };
  } catch {
    return { kind: "unknown" };
  } finally {
    void client.end();
  }
}

/** Gives the function that watches a connection, and breaks it once a statement on it will get no reply. */
export function createSilenceWatch(
  createClient: () => Client,
): (client: PoolClient, onSilent: () => void) => void {
  /** One question serves every connection that is waiting. */
  let asking: Promise<ServerState> | undefined;

  async function isAbandoned({ processID }: Connected): Promise<boolean> {
    asking ??= askServer(createClient)
      // Making a client reads the certificates that the URL names, which may have gone.
      .catch((): ServerState => ({ kind: "unknown" }))
      .finally(() => {
        asking = undefined;
      });
    const state = await asking;
    return state.kind === "unreachable" || (state.kind === "known" && !state.working.includes(processID));
  }

  return (client, onSilent) => {
    const connected = client as unknown as Connected;
    const socket = connected.connection.stream;
    socket.setTimeout(ASK_AFTER_MS).on("timeout", async () => {
      // A server that does not answer a goodbye would keep this process from ending.
      if (socket.writableEnded) return void socket.destroy();
      if (connected.readyForQuery) return;
      const { bytesRead } = socket;
      if ((await isAbandoned(connected)) && socket.bytesRead === bytesRead) {
        onSilent();
        socket.destroy(new DatabaseSilent());
      } else {
        socket.setTimeout(ASK_AFTER_MS);
      }
    });
  };
}
