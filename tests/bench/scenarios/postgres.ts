import { startPostgres } from "../../support/postgres.ts";
import { NOTES_EACH, prepareLoad } from "../load.ts";
import { busSender } from "../senders.ts";
import { startBenchServer } from "../server-process.ts";
import { interleave, median, type Result, result, summarise } from "../statistics.ts";

const WARM_UP_MS = 3000;

/** Two nodes against one. */
export async function postgres(): Promise<Result> {
  const database = await startPostgres();
  const nodes = [await startBenchServer("bus", { DATABASE: database.url, NOTES_LISTED: String(NOTES_EACH) })];
  try {
    nodes.push(await startBenchServer("bus", { DATABASE: database.url, NOTES_LISTED: String(NOTES_EACH) }));
    const ports = nodes.map(({ port }) => port);
    const loads = {
      "one node": await prepareLoad(ports.slice(0, 1), busSender, "one"),
      "two nodes": await prepareLoad(ports, busSender, "two"),
    };
    for (const load of Object.values(loads)) await load.run(WARM_UP_MS);
    const samples = await interleave(["one node", "two nodes"], 5, (name) => loads[name].run(2000));
    for (const load of Object.values(loads)) load.close();
    return result(
      median(samples["two nodes"]),
      median(samples["one node"]),
      "commands a second",
      summarise(samples, "a second"),
    );
  } finally {
    await Promise.all(nodes.map((node) => node.stop()));
    await database.close();
  }
}
