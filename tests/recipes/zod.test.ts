import { expect, onTestFinished, test } from "vitest";
import { RecipeApp } from "./recipe-app.ts";
import { startTestBus } from "./test-bus.ts";

test("with zod, a default and a trim reach the prediction and the server alike, and a bad input names its field", async () => {
  const app = await RecipeApp.create("zod");
  onTestFinished(() => app.close());
  const { bus, phone, AddTask, Tasks } = await startTestBus(app);
  const task = { id: "1", project: "home", title: "Paint" };
  await phone.read(Tasks);

  phone.goOffline();
  await phone.send(AddTask({ id: "1", title: " Paint " }));
  expect((await phone.read(Tasks)).get("1")).toEqual(task);
  await phone.goOnline();
  expect(await bus.db.selectFrom("tasks").selectAll().execute()).toEqual([task]);
  await expect(phone.send(AddTask({ id: "2", title: " " }))).rejects.toThrow(/title.*Write a title/);
});
