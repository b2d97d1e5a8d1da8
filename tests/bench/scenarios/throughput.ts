import { type Load, prepareLoad } from "../load/load.ts";
import * as senders from "../load/senders.ts";
import { NOTES_EACH } from "../load/sent-notes.ts";
import { withServers } from "../server-process.ts";
import { interleave, median, type Result, result, type Samples, summarise } from "../statistics.ts";

const WARM_UP_MS = 2000;
const SAMPLE_MS = 1500;

/** By name: one of `servers/`, and what its clients send. */
type Contestants = Record<string, [server: string, makeSender: (user: string) => senders.Sender]>;

const COMPARED: Contestants = {
  ours: ["bus", senders.busSender],
  plain: ["plain", senders.plainSender],
};

const BESIDE: Contestants = {
  "ours, each client also polling": ["bus", senders.pollingSender],
  "ours, predicting a collection's row and so asking no query": ["bus-rows", senders.rowSender],
  "the same, each client also polling for its rows": ["bus-rows", senders.pollingRowSender],
  "plain, with the write alone": ["plain", senders.plainWriteSender],
};

/** Each contestant has a process and a database of its own. */
function measure(contestants: Contestants, rounds: number): Promise<Samples> {
  const entries = Object.entries(contestants);
  return withServers(
    entries.map(([, [server]]) => server),
    async (servers) => {
      const loads: Record<string, Load> = {};
      try {
        for (const [index, [name, [, makeSender]]] of entries.entries()) {
          loads[name] = await prepareLoad([servers[index].port], makeSender);
          await loads[name].run(WARM_UP_MS);
        }
        return await interleave(Object.keys(loads), rounds, (name) => loads[name].run(SAMPLE_MS));
      } finally {
        for (const load of Object.values(loads)) load.close();
      }
    },
    { NOTES_LISTED: String(NOTES_EACH) },
  );
}

export async function throughput(): Promise<Result> {
  const compared = await measure(COMPARED, 7);
  const details = summarise({ ...compared, ...(await measure(BESIDE, 3)) }, "a second");
  return result(median(compared.ours), median(compared.plain), "commands a second", details);
}
