import { Jobs } from "../apps/job-messages.ts";
import { byDue, JOBS_SHOWN } from "../apps/jobs.ts";
import { firstValue } from "./first-value.ts";
import { client, signIn } from "./jobs-client.ts";
import { enterLarge } from "./large-contestant.ts";

enterLarge(async () => {
  const firstJobs = () => client.view(Jobs, { compare: byDue, limit: JOBS_SHOWN });
  signIn();
  return {
    // Showing a collection is what downloads it, and a page shows only what is stored.
    download: () => firstValue(firstJobs(), ({ complete }) => complete),
    readFirst: async () => (await firstValue(firstJobs(), ({ loading }) => !loading)).rows,
    readAll: async () => (await firstValue(client.view(Jobs), ({ loading }) => !loading)).rows,
  };
});
