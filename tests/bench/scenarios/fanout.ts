import { setTimeout } from "node:timers/promises";
import { type Connection, openConnection } from "../connection.ts";
import { type BenchServer, withServers } from "../server-process.ts";
import { interleave, median, type Result, result, summarise } from "../statistics.ts";

const HELD = 10_000;
/** With no limit, V8 lets the heap grow to four times what is in use before it collects. */
const SMALL_HEAP = { NODE_OPTIONS: "--max-old-space-size=256" };

/** Holds a poll for each of 10,000 users, and times one message's way to them all, a few times over. */
async function fanOut({ port }: BenchServer, path: string): Promise<number[]> {
  const connections: Connection[] = [];
  while (connections.length < HELD) {
    const first = connections.length;
    connections.push(
      ...(await Promise.all(
        Array.from({ length: 250 }, (_, index) => openConnection(port, `user${first + index}`)),
      )),
    );
  }
  const origin = `http://127.0.0.1:${port}`;
  const times: number[] = [];
  let cursor = "0.";
  for (let round = 0; round < 4; round++) {
    const text = `The library closes at noon on day ${round}.`;
    const cursors = { client: "0.", user: "0.", "topic:news": cursor };
    const replies = connections.map((connection, index) => {
      const user = `user${index}`;
      const poll = {
        nonce: "0123456789ab",
        client: `client-${user}`,
        user,
        settled: 0,
        holdMs: 25_000,
        cursors,
        watched: [],
        failed: [],
      };
      return connection.post(path, JSON.stringify(poll));
    });
    while ((await (await fetch(`${origin}/held`)).json()) < HELD) await setTimeout(100);
    await setTimeout(1500);

    const start = performance.now();
    const [bodies] = await Promise.all([
      Promise.all(replies),
      fetch(`${origin}/announce`, { method: "POST", body: text }),
    ]);
    times.push(performance.now() - start);
    if (!bodies.every((body) => body.includes(text)))
      throw new Error("A poll was answered without the message.");
    cursor = JSON.parse(bodies[0] as string).streams?.[0].cursor;
  }
  for (const connection of connections) connection.close();
  return times.slice(1);
}

export async function fanout(): Promise<Result> {
  const peaks: Record<string, number> = {};
  const samples = await interleave(["ours", "ours, with no heap limit", "plain"], 5, (name) =>
    withServers(
      [name === "plain" ? "plain" : "bus"],
      async ([server]) => {
        const times = await fanOut(server, name === "plain" ? "/hold" : "/bus/v1/poll");
        peaks[name] = Math.max(peaks[name] ?? 0, (await server.usage()).peakBytes);
        return times;
      },
      name === "ours" ? SMALL_HEAP : {},
    ),
  );
  const memory = Object.entries(peaks).map(
    ([name, bytes]) => `${name}: at most ${Math.round(bytes / 1e6)} MB resident`,
  );
  return result(median(samples.ours), median(samples.plain), "ms", [...summarise(samples, "ms"), ...memory]);
}
