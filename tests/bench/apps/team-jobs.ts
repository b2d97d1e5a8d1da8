import * as v from "valibot";
import { collection, command } from "../../../shared/bus/index.ts";

/** A job with no team is seen by its assignee alone. */
const Job = v.object({
  id: v.string(),
  team: v.nullable(v.string()),
  assignee: v.string(),
  title: v.string(),
});
export type Job = v.InferOutput<typeof Job>;

export const Jobs = collection("Jobs", { row: Job, key: ({ id }) => id });
export const AddJob = command("AddJob", { input: v.omit(Job, ["assignee"]) });
export const RenameJob = command("RenameJob", { input: v.pick(Job, ["id", "title"]) });
