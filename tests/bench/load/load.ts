import { BROWSER_HEADERS, type Connection, openConnection } from "./connection.ts";
import type { Sender } from "./senders.ts";
import { NOTES_EACH } from "./sent-notes.ts";

const USERS = 64;

export interface Load {
  /** Each client sends one command a request, back to back. Resolves with how many were accepted in a second. */
  run(ms: number): Promise<number>;
  close(): void;
}

export async function prepareLoad(ports: number[], makeSender: (user: string) => Sender): Promise<Load> {
  const connections: Connection[] = [];
  let pollFailure: unknown;

  async function openClient(user: string, port: number): Promise<() => Promise<void>> {
    async function open(): Promise<Connection> {
      const connection = await openConnection(port, user, BROWSER_HEADERS);
      connections.push(connection);
      return connection;
    }
    const send = makeSender(user);
    const connection = await open();
    await send(connection, NOTES_EACH);
    send.keepPolling?.(await open()).catch((error: unknown) => {
      pollFailure = error;
    });
    return () => send(connection);
  }

  const clients = await Promise.all(
    Array.from({ length: USERS }, (_, index) =>
      openClient(`load${index}`, ports[index % ports.length] as number),
    ),
  );
  return {
    async run(ms) {
      const start = performance.now();
      let count = 0;
      await Promise.all(
        clients.map(async (sendOne) => {
          for (; performance.now() - start < ms; count++) await sendOne();
        }),
      );
      if (pollFailure) throw pollFailure;
      return (count * 1000) / (performance.now() - start);
    },
    close() {
      for (const connection of connections) connection.close();
    },
  };
}
