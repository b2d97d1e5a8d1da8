import * as v from "valibot";
import { collection, command, predictRow } from "../../../shared/bus/index.ts";

const Job = v.object({
  id: v.string(),
  title: v.string(),
  status: v.picklist(["open", "done"]),
  due: v.string(),
});

export const Jobs = collection("Jobs", { row: Job, key: ({ id }) => id });
export const EditJob = command("EditJob", {
  input: v.omit(Job, ["title"]),
  affects: (edit) => [predictRow(Jobs, edit.id, (job) => job && { ...job, ...edit })],
});
