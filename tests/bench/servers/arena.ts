// One process serves every contestant's page and protocol.
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { Hono } from "hono";
import { createBusApp } from "./bus-app.ts";
import { LISTED_NOTES } from "./bus-list.ts";
import { openNoteTable } from "./note-table.ts";
import { createPagesApp } from "./pages.ts";
import { createCouchApp, createReplicacheApp, createRxdbApp } from "./peer-apps.ts";
import { createPlainApp } from "./plain-app.ts";
import { listen, userOf } from "./process.ts";

const folder = process.env.FOLDER as string;
const table = (name: string) => openNoteTable(join(folder, `${name}.sqlite`));

/** A user belongs to one contestant, so the sum is what that one's server holds. */
function countStored(owner: string | undefined): number {
  let count = 0;
  for (const name of ["bus", "plain", "replicache", "rxdb", "couch"]) {
    const database = new Sqlite(join(folder, `${name}.sqlite`), { readonly: true });
    count += database.prepare("select count(*) from notes where owner = ?").pluck().get(owner) as number;
    database.close();
  }
  return count;
}

listen(
  new Hono({ strict: true })
    .route("/", await createBusApp(join(folder, "bus.sqlite"), LISTED_NOTES))
    .route("/plain", createPlainApp(table("plain")))
    .route("/replicache", createReplicacheApp(table("replicache")))
    .route("/rxdb", createRxdbApp(table("rxdb")))
    .route("/couch", createCouchApp(table("couch")))
    .get("/stored", (c) => c.json(countStored(userOf(c.req.raw)?.id)))
    .route("/", createPagesApp(folder)),
);
