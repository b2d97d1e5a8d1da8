import { onTestFinished } from "vitest";
import { CREATE_TABLES, type RecipeApp } from "./recipe-app.ts";

/** Runs a recipe's own messages and handlers on the test kit of its own copy of the package. */
export async function startTestBus(app: RecipeApp, { postgresUrl }: { postgresUrl?: string } = {}) {
  app.write(
    "entry.ts",
    `export { createTestBus } from "alexandria-bus/testing";
    export { openPostgres } from "alexandria-bus/server";
    export { sql } from "kysely";
    export * as messages from "./shared/messages.ts";
    export { handlers } from "./server/handlers.ts";`,
  );
  const { createTestBus, openPostgres, sql, messages, handlers } = await import(app.path("entry.ts"));
  const db = postgresUrl && openPostgres(postgresUrl);
  const bus = await createTestBus({
    db,
    messages,
    handlers,
    authorize: () => true,
    async migrate(db) {
      for (const statement of CREATE_TABLES) await sql.raw(statement).execute(db);
    },
  });
  onTestFinished(() => bus.close().then(() => db?.destroy()));
  return { bus, phone: await bus.addDevice({ id: "ann" }), ...messages };
}
