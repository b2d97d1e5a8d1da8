import { expect, onTestFinished, test } from "vitest";
import { RecipeApp } from "./recipe-app.ts";
import { startTestBus } from "./test-bus.ts";

test("TanStack DB's join follows predictions, the server's changes and deletions, and a sign-out", async () => {
  const app = await RecipeApp.create("TanStack DB");
  onTestFinished(() => app.close());
  const { bus, phone, AddTask } = await startTestBus(app);
  const { tasksWithProjects } = await import(app.path("web/joins.ts"));
  const joined = tasksWithProjects(phone.client);
  const shown = () => joined.toArray.map(({ project, title }) => `${project}: ${title}`).sort();
  const subscription = joined.subscribeChanges(() => {});
  onTestFinished(() => subscription.unsubscribe());

  await phone.send(AddTask({ id: "1", project: "home", title: "Paint" }));
  phone.goOffline();
  await phone.send(AddTask({ id: "2", project: "work", title: "File" }));
  expect(shown()).toEqual(["Home: Paint", "Work: File"]);

  await bus.db.updateTable("projects").set({ name: "Office" }).where("id", "=", "work").execute();
  await bus.db.deleteFrom("tasks").where("id", "=", "1").execute();
  await phone.goOnline();
  expect(shown()).toEqual(["Office: File"]);

  await phone.signIn(null);
  expect(shown()).toEqual([]);
});
