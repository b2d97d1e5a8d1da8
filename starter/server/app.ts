import { existsSync } from "node:fs";
import { createServer, openSqlite } from "alexandria-bus/server";
import { Hono } from "hono";
import { parse } from "hono/utils/cookie";
import * as messages from "../shared/messages.ts";
import { createTables, EXAMPLES, type Tables } from "./database.ts";
import { files, handlers } from "./handlers.ts";

const FILE = "inspections.sqlite";
const isNew = !existsSync(FILE);
const db = openSqlite<Tables>(FILE);
await createTables(db);
if (isNew) await db.insertInto("findings").values(EXAMPLES).execute();

const bus = await createServer({
  db,
  messages,
  handlers,
  files,
  // This believes any name. Check a real session here before anyone else can reach the server.
  authenticate(request) {
    const { name } = parse(request.headers.get("cookie") ?? "");
    return name ? { id: name } : null;
  },
});
bus.start();

export const app = new Hono().route("/", bus.routes);
