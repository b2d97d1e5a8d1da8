import { Replicache } from "replicache";
import { JOBS_SHOWN, type Job } from "../apps/jobs.ts";
import { userId } from "./contestant.ts";
import { enterLarge, hasScreen } from "./large-contestant.ts";

enterLarge(async () => {
  const name = userId();
  const replicache = new Replicache({ name, indexes: hasScreen ? { byDue: { jsonPointer: "/due" } } : {} });
  return {
    // All come in one pull, which is how its protocol is meant.
    async download() {
      replicache.pullURL = "/replicache/pull";
      await replicache.pull({ now: true });
      // It pulls into memory, and stores when the browser is idle. It then tells other tabs.
      const persisted = new BroadcastChannel(`replicache-on-persist:${name}`);
      await new Promise((resolve) => persisted.addEventListener("message", resolve));
    },
    readFirst: () =>
      replicache.query((transaction) =>
        transaction.scan<Job>({ indexName: "byDue", limit: JOBS_SHOWN }).toArray(),
      ),
    readAll: () => replicache.query((transaction) => transaction.scan<Job>().toArray()),
  };
});
