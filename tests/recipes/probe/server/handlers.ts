import { Rejection } from "alexandria-bus/messages";
import { defineHandlers } from "alexandria-bus/server";
import { AddFile, AddTask, CountTasks, Projects, TaskAdded, Tasks } from "../shared/messages.ts";

const { answer, consume, supply } = defineHandlers();

const supplyTable = (collection, name) =>
  supply(collection, (ids, { db }) => db.selectFrom(name).selectAll().where("id", "in", ids).execute(), {
    table: { name, key: "id" },
  });

async function countTasks(project, { db }) {
  return (await db.selectFrom("tasks").select("id").where("project", "=", project).execute()).length;
}

export const handlers = [
  supplyTable(Projects, "projects"),
  supplyTable(Tasks, "tasks"),
  answer(CountTasks, countTasks, { dependsOn: [Tasks] }),
  consume(AddFile, () => {}),
  consume(AddTask, async (task, { db, publish }) => {
    if (task.title === "Nap") throw new Rejection("Not now.");
    await db.insertInto("tasks").values(task).execute();
    publish(task.project, TaskAdded(task.title));
    return task.title.toUpperCase();
  }),
];
