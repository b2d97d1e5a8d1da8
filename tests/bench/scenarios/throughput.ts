import { NOTES_EACH, prepareLoad } from "../load.ts";
import { busSender, plainSender } from "../senders.ts";
import { withServers } from "../server-process.ts";
import { interleave, median, type Result, result, summarise } from "../statistics.ts";

const WARM_UP_MS = 3000;

export function throughput(): Promise<Result> {
  return withServers(
    ["bus", "plain"],
    async ([bus, plain]) => {
      const loads = {
        ours: await prepareLoad([bus.port], busSender),
        plain: await prepareLoad([plain.port], plainSender),
      };
      for (const load of Object.values(loads)) await load.run(WARM_UP_MS);
      const samples = await interleave(["ours", "plain"], 7, (name) => loads[name].run(2000));
      for (const load of Object.values(loads)) load.close();
      return result(
        median(samples.ours),
        median(samples.plain),
        "commands a second",
        summarise(samples, "a second"),
      );
    },
    { NOTES_LISTED: String(NOTES_EACH) },
  );
}
