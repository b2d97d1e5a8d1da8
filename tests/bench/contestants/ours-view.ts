import { EditJob, Jobs } from "../apps/job-messages.ts";
import { byDue, isOpen, JOBS_SHOWN } from "../apps/jobs.ts";
import { firstValue } from "./first-value.ts";
import { client, signIn } from "./jobs-client.ts";
import { enterView } from "./view-contestant.ts";

enterView(async (show) => {
  await signIn();
  const view = client.view(Jobs, { where: isOpen, compare: byDue, limit: JOBS_SHOWN });
  view.subscribe(() => show(view.get().rows));
  await firstValue(view, ({ complete }) => complete);
  return { edit: async (edit) => (await client.send(EditJob(edit))).outcome };
});
