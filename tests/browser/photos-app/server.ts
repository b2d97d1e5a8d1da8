// server.ts DATABASE PORT FILES
import { readdirSync } from "node:fs";
import { serve } from "@hono/node-server";
import { serveStatic } from "@hono/node-server/serve-static";
import { Hono } from "hono";
import { sql } from "kysely";
import { createServer, defineHandlers, openSqlite } from "../../../sync-server/bus/index.ts";
import * as messages from "./messages.ts";

const [file, port, root] = process.argv.slice(2);
const db = openSqlite(file);
await sql`create table if not exists notes (place integer primary key, text text not null)`.execute(db);

const { consume, answer } = defineHandlers();
const server = await createServer({
  db,
  messages,
  authenticate: ({ headers }) => ({ id: /user=(\w+)/.exec(headers.get("cookie") ?? "")?.[1] ?? "writer" }),
  files: { mayRead: ({ id }) => id === "writer" },
  handlers: [
    consume(messages.AddPhoto, () => {}),
    consume(messages.AddNote, ({ text }, { db }) => db.insertInto("notes").values({ text }).execute()),
    answer(messages.MyNotes, async (_, { db }) => {
      const rows = await db.selectFrom("notes").select("text").orderBy("place").execute();
      return rows.map(({ text }) => text);
    }),
  ],
});
server.start();

const app = new Hono()
  .route("/", server.routes)
  .get("/", (context) => context.html('<!doctype html><script type="module" src="/page.js"></script><body>'))
  .get("/empty", (context) => context.html("<!doctype html>"))
  .get("/precache", (context) => context.json(["/", ...readdirSync(root)]))
  .use(async (context, next) => {
    await next();
    context.header("cache-control", "no-store");
  }, serveStatic({ root }));
serve({ fetch: app.fetch, port: Number(port), hostname: "127.0.0.1" }, () => console.log("ready"));
