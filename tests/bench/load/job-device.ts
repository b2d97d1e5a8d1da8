import { randomBytes } from "node:crypto";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import {
  type Envelope,
  FIRST_ACCESS,
  type PollRequest,
  type Reply,
  type SendRequest,
  type WireCommand,
} from "../../../shared/bus/protocol/wire.ts";
import type { Job } from "../apps/team-jobs.ts";
import { type Connection, openConnection } from "./connection.ts";

export const TITLE = "Check the seal on the north valve, and photograph the gauge";

/** A device that holds `Jobs`, and speaks the wire format as the engine does. */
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

const randomText = (length: number): string => randomBytes(length / 2).toString("hex");

export async function openJobDevice(port: number, user: string): Promise<JobDevice> {
  const connection = await openConnection(port, user);
  const client = randomText(24);
  const cursors: PollRequest["cursors"] = { client: null, user: null };
  let previous: Envelope["previous"];
  let access = FIRST_ACCESS;
  let cursor: string | undefined;
  let remaining = 0;

  function envelope(): Envelope {
    const settled = previous?.sequence ?? 0;
    return { nonce: randomText(12), client, user, settled, previous, accepts: ["patches", "scopes"] };
  }

  function pollBody(holdMs: number): string {
    const watched = [{ key: "Jobs", name: "Jobs", cursor }];
    return JSON.stringify({
      ...envelope(),
      holdMs,
      cursors,
      watched,
      failed: [],
      access,
    } satisfies PollRequest);
  }

  function take(text: string): Job[] {
    const reply: Reply = JSON.parse(text);
    for (const update of reply.streams ?? []) cursors[update.stream] = update.cursor;
    access = reply.access ?? access;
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
      const now = Date.now();
      const batches = inputs.map((input, index) => ({
        id: randomText(24),
        sequence: (previous?.sequence ?? 0) + index + 1,
        sentAt: now,
        notBefore: previous?.at,
        commands: [{ name, version: 1, input } satisfies WireCommand],
      }));
      // A server under load may take only the first batches of a request.
      while (batches.length > 0) {
        const request: SendRequest = { ...envelope(), now, batches, queries: [] };
        const text = await connection.post("/bus/v1/send", JSON.stringify(request));
        const { outcomes = [], now: at }: Reply = JSON.parse(text);
        const last = outcomes.at(-1);
        if (!last || outcomes.some(({ outcome }) => outcome.status !== "accepted"))
          throw new Error(`Not all were accepted: ${text.slice(0, 300)}`);
        previous = { id: last.id, sequence: last.sequence, at };
        batches.splice(0, outcomes.length);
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
