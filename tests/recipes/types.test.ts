import { expect, onTestFinished, test } from "vitest";
import { RecipeApp } from "./recipe-app.ts";

// Recipes that replace the same file are in different rows.
test.each([
  [["Express", "TanStack DB", "Bearer tokens", "Next.js"]],
  [["Drizzle", "zod", "Another origin"]],
  [["Several back ends"]],
])("the recipes %j compile in strict TypeScript", async (headings) => {
  const app = await RecipeApp.create(...headings);
  onTestFinished(() => app.close());
  app.write("shared/billing.ts", "export const none = undefined;");
  expect(await app.checkTypes()).toBe("");
});
