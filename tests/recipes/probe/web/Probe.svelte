<script lang="ts">
import * as bus from "alexandria-bus/svelte";
import { AddTask, CountTasks, Projects, TaskAdded, Tasks } from "../shared/messages.ts";
import { client } from "./client.ts";
import { byTitle, describe, isIn, submit } from "./describe.ts";

bus.setClient(client);
let project = $state("home");
let limit = $state("9");
let fileId = $state("");
const heard = $state([]);
const count = bus.useQuery(() => CountTasks(project));
const all = bus.useCollection(Tasks);
const row = bus.useRow(Projects, () => project);
const view = bus.useView(
  Tasks,
  () => ({ where: (task) => isIn(task, project), compare: byTitle, limit: Number(limit) }),
  () => [project],
);
const status = bus.useSyncStatus();
const changes = bus.useChanges();
const add = bus.useCommand(AddTask);
const file = bus.useFile(() => fileId);
bus.useEvent(
  TaskAdded,
  (title) => heard.push(title),
  () => ({ topic: project }),
);
const rows = $derived({ count: $count, all: $all, row: $row, view: $view });
</script>

<form onsubmit={(event) => submit(event, $add, project)}>
  <input bind:value={project} aria-label="Project" />
  <input bind:value={limit} aria-label="Limit" />
  <input bind:value={fileId} aria-label="File" />
  <input aria-label="New task" name="title" />
  <button type="submit">Add</button>
  <output>{describe({ ...rows, status: $status, changes: $changes, add: $add, file: $file, heard })}</output>
  <!-- Svelte silently repairs a mismatch in plain text. In raw HTML it warns, and keeps the server's. -->
  <b>{@html $status.user ?? "nobody"}</b>
</form>
