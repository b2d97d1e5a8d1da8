import * as bus from "alexandria-bus/react";
import { useState } from "react";
import { AddTask, CountTasks, Projects, TaskAdded, Tasks } from "../shared/messages.ts";
import { byTitle, describe, isIn, submit } from "./describe.ts";

export function Probe() {
  const [project, setProject] = useState("home");
  const [limit, setLimit] = useState("9");
  const [fileId, setFileId] = useState("");
  const [heard, setHeard] = useState([]);
  const count = bus.useQuery(CountTasks(project));
  const all = bus.useCollection(Tasks);
  const row = bus.useRow(Projects, project);
  const options = { where: (task) => isIn(task, project), compare: byTitle, limit: Number(limit) };
  const view = bus.useView(Tasks, options, [project]);
  const status = bus.useSyncStatus();
  const changes = bus.useChanges();
  const add = bus.useCommand(AddTask);
  const file = bus.useFile(fileId);
  bus.useEvent(TaskAdded, (title) => setHeard((earlier) => [...earlier, title]), { topic: project });
  return (
    <form onSubmit={(event) => submit(event, add, project)}>
      <input aria-label="Project" value={project} onChange={({ target }) => setProject(target.value)} />
      <input aria-label="Limit" value={limit} onChange={({ target }) => setLimit(target.value)} />
      <input aria-label="File" value={fileId} onChange={({ target }) => setFileId(target.value)} />
      <input aria-label="New task" name="title" />
      <button type="submit">Add</button>
      <output>{describe({ count, all, row, view, status, changes, add, file, heard })}</output>
      <b>{status.user ?? "nobody"}</b>
    </form>
  );
}
