// One of each kind of message, so that a component can use every hook.
import { collection, command, event, predictRow, query } from "alexandria-bus/messages";
import * as v from "valibot";

const Project = v.object({ id: v.string(), name: v.string() });
const Task = v.object({ id: v.string(), project: v.string(), title: v.string() });

export const Projects = collection("Projects", { row: Project, key: ({ id }) => id });
export const Tasks = collection("Tasks", { row: Task, key: ({ id }) => id });
export const CountTasks = query("CountTasks", { input: v.string(), response: v.number() });
export const TaskAdded = event("TaskAdded", { input: v.string() });
export const AddFile = command("AddFile", { input: v.string(), files: (file) => [file] });
export const AddTask = command("AddTask", {
  input: v.object({ ...Task.entries, title: v.pipe(v.string(), v.nonEmpty("Write a title.")) }),
  result: v.string(),
  affects: (task) => [predictRow(Tasks, task.id, () => task)],
});
