<script setup lang="ts">
import * as bus from "alexandria-bus/vue";
import { effectScope, ref } from "vue";
import { AddTask, CountTasks, Projects, TaskAdded, Tasks } from "../shared/messages.ts";
import { byTitle, describe, isIn, submit } from "./describe.ts";

const project = ref("home");
const limit = ref("9");
const fileId = ref("");
const heard = ref([]);
const count = bus.useQuery(() => CountTasks(project.value));
const all = bus.useCollection(Tasks);
const row = bus.useRow(Projects, project);
const view = bus.useView(
  Tasks,
  () => ({ where: (task) => isIn(task, project.value), compare: byTitle, limit: Number(limit.value) }),
  () => [project.value],
);
const status = bus.useSyncStatus();
// As a Pinia store would hold it, beyond this component's life.
globalThis.sharedStatus = effectScope(true).run(bus.useSyncStatus);
const changes = bus.useChanges();
const add = bus.useCommand(AddTask);
const file = bus.useFile(fileId);
bus.useEvent(
  TaskAdded,
  (title) => heard.value.push(title),
  () => ({ topic: project.value }),
);
</script>

<template>
  <form @submit="submit($event, add, project)">
    <input v-model="project" aria-label="Project" />
    <input v-model="limit" aria-label="Limit" />
    <input v-model="fileId" aria-label="File" />
    <input aria-label="New task" name="title" />
    <button type="submit">Add</button>
    <output>{{ describe({ count, all, row, view, status, changes, add, file, heard }) }}</output>
    <b>{{ status.user ?? "nobody" }}</b>
  </form>
</template>
