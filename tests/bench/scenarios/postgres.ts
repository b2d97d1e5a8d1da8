import { execute, startPostgres } from "../../support/postgres.ts";
import { prepareLoad } from "../load/load.ts";
import { busSender, plainSender } from "../load/senders.ts";
import { NOTES_EACH } from "../load/sent-notes.ts";
import { type BenchServer, startBenchServer } from "../server-process.ts";
import { interleave, median, type Result, result, summarise } from "../statistics.ts";

const WARM_UP_MS = 4000;

// PostgreSQL plans to read all of a user's notes. If they piled up, the faster contestant would have more to read.
const DELETE_OLDER_NOTES = `delete from notes where number in (select number
  from (select number, rank() over (partition by owner order by number desc) as place from notes) as ranked
  where place > ${NOTES_EACH})`;

/** The load of `throughput` on one PostgreSQL, where each contestant has a database of its own. */
export async function postgres(): Promise<Result> {
  const database = await startPostgres();
  const servers: BenchServer[] = [];

  async function prepare(name: string, nodes: number, sender: typeof busSender) {
    const env = { DATABASE: await database.createDatabase(), NOTES_LISTED: String(NOTES_EACH) };
    for (let node = 0; node < nodes; node++) servers.push(await startBenchServer(name, env));
    const ports = servers.slice(-nodes).map(({ port }) => port);
    const load = await prepareLoad(ports, sender);
    await load.run(WARM_UP_MS);
    return { load, url: env.DATABASE };
  }

  try {
    const contestants = {
      ours: await prepare("bus", 1, busSender),
      plain: await prepare("plain-postgres", 1, plainSender),
      "ours on two nodes": await prepare("bus", 2, busSender),
    };
    const names = Object.keys(contestants) as (keyof typeof contestants)[];
    const samples = await interleave(names, 7, async (name) => {
      const { load, url } = contestants[name];
      await execute(url, DELETE_OLDER_NOTES);
      await execute(url, "vacuum analyze");
      return load.run(1500);
    });
    for (const { load } of Object.values(contestants)) load.close();
    return result(
      median(samples.ours),
      median(samples.plain),
      "commands a second",
      summarise(samples, "a second"),
    );
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
    await database.close();
  }
}
