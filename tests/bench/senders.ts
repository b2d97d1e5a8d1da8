import type { Connection } from "./connection.ts";

const TEXT = "Check the seal on the north valve, and photograph the gauge before and after the test.";

/** Sends the next `count` notes of one user, in one request. */
export type Sender = (connection: Connection, count?: number) => Promise<void>;

function accepted(reply: string, count: number): void {
  if (reply.split('"accepted"').length !== count + 1)
    throw new Error(`Not all were accepted: ${reply.slice(0, 300)}`);
}

export function plainSender(user: string): Sender {
  let sent = 0;
  return async (connection, count = 1) => {
    for (let left = count; left > 0; left--) {
      const note = { id: `${user}-${++sent}`, text: TEXT };
      accepted(await connection.post("/notes-and-list", JSON.stringify(note)), 1);
    }
  };
}

/** Speaks the wire format as the engine does: each request asks for the notes, and names the response it holds. */
export function busSender(user: string): Sender {
  let previous: { id: string; sequence: number; at: number } | undefined;
  let hash: string | undefined;
  return async (connection, count = 1) => {
    const settled = previous?.sequence ?? 0;
    const now = Date.now();
    const batches = Array.from({ length: count }, (_, index) => {
      const sequence = settled + index + 1;
      const commands = [{ name: "AddNote", version: 1, input: { id: `${user}-${sequence}`, text: TEXT } }];
      const id = Math.random().toString(32).slice(2).padEnd(24, "0");
      return { id, sequence, sentAt: now, notBefore: previous?.at, commands };
    });
    const request = {
      nonce: "0123456789ab",
      client: `client-${user}`,
      user,
      settled,
      previous,
      accepts: ["patches", "scopes"],
      now,
      batches,
      queries: [{ key: "Notes()", name: "Notes", version: 1, hash }],
    };
    const reply = await connection.post("/bus/v1/send", JSON.stringify(request));
    accepted(reply, count);
    hash = /"hash":"([^"]+)"/.exec(reply)?.[1];
    if (!hash) throw new Error(`The query was not answered: ${reply.slice(0, 300)}`);
    const at = Number(/"now":(\d+)/.exec(reply)?.[1]);
    previous = { id: batches.at(-1)?.id as string, sequence: settled + count, at };
  };
}
