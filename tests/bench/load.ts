import { openConnection } from "./connection.ts";
import type { Sender } from "./senders.ts";

const USERS = 64;
/** How many notes each user starts with, and how many of their latest each answer lists. */
export const NOTES_EACH = 200;

export interface Load {
  /** Each client sends one command a request, back to back. Resolves with how many were accepted in a second. */
  run(ms: number): Promise<number>;
  close(): void;
}

export async function prepareLoad(
  ports: number[],
  makeSender: (user: string) => Sender,
  prefix = "load",
): Promise<Load> {
  const clients = await Promise.all(
    Array.from({ length: USERS }, async (_, index) => {
      const send = makeSender(`${prefix}${index}`);
      const connection = await openConnection(ports[index % ports.length] as number, `${prefix}${index}`);
      await send(connection, NOTES_EACH);
      return { send, connection };
    }),
  );
  return {
    async run(ms) {
      const start = performance.now();
      let count = 0;
      await Promise.all(
        clients.map(async ({ send, connection }) => {
          for (; performance.now() - start < ms; count++) await send(connection);
        }),
      );
      return (count * 1000) / (performance.now() - start);
    },
    close() {
      for (const { connection } of clients) connection.close();
    },
  };
}
