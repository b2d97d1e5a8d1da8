import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { Reply } from "../../../shared/bus/protocol/wire.ts";
import type { Job } from "../apps/team-jobs.ts";
import { type Connection, openConnection } from "./connection.ts";
import { WireClient } from "./wire-client.ts";

export const TITLE = "Check the seal on the north valve, and photograph the gauge";

/** A device that holds `Jobs`. */
export interface JobDevice {
  connection: Connection;
  /** One request, with a batch for each input. Throws unless all are accepted. */
  send(name: "AddJob" | "RenameJob", inputs: Partial<Job>[]): Promise<void>;
  /** The body of its next held poll. */
  nextPoll(): string;
  /** Moves its cursors past a poll's reply, and gives the rows. */
  take(reply: string): Job[];
  /** Polls with no hold until it has every row, and gives how many came. */
  catchUp(): Promise<number>;
}

export async function openJobDevice(port: number, user: string): Promise<JobDevice> {
  const connection = await openConnection(port, user);
  const client = new WireClient(user);
  let cursor: string | undefined;
  let remaining = 0;

  function pollBody(holdMs: number): string {
    return JSON.stringify(client.pollRequest([{ key: "Jobs", name: "Jobs", cursor }], holdMs));
  }

  function take(text: string): Job[] {
    const reply: Reply = JSON.parse(text);
    client.takePollReply(reply);
    const response = reply.snapshot?.responses[0];
    if (!response?.page) throw new Error(`A poll was answered with no page: ${text.slice(0, 300)}`);
    cursor = response.cursor;
    remaining = response.page.remaining;
    return response.page.rows.map(([, row]) => row as Job);
  }

  return {
    connection,
    take,
    nextPoll: () => pollBody(LIMITS.holdMs),
    async send(name, inputs) {
      const commands = inputs.map((input) => ({ name, version: 1, input }));
      while (commands.length > 0) {
        const reply = await connection.post("/bus/v1/send", JSON.stringify(client.sendRequest(commands)));
        commands.splice(0, client.takeSendReply(JSON.parse(reply)));
      }
    },
    async catchUp() {
      let rows = 0;
      do rows += take(await connection.post("/bus/v1/poll", pollBody(0))).length;
      while (remaining > 0);
      return rows;
    },
  };
}

/** Runs `work` for each number below `count`, so many at a time. */
export async function inWaves<T>(
  count: number,
  size: number,
  work: (index: number) => Promise<T>,
): Promise<T[]> {
  const results: T[] = [];
  while (results.length < count) {
    const first = results.length;
    const length = Math.min(size, count - first);
    results.push(...(await Promise.all(Array.from({ length }, (_, index) => work(first + index)))));
  }
  return results;
}
