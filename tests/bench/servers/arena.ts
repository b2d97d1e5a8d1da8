// One process serves every contestant's page and protocol.
import { join } from "node:path";
import { Hono } from "hono";
import { createBusApp } from "./bus-app.ts";
import { openNoteTable } from "./note-table.ts";
import { createPagesApp } from "./pages.ts";
import { createCouchApp, createReplicacheApp, createRxdbApp } from "./peer-apps.ts";
import { createPlainApp } from "./plain-app.ts";
import { listen } from "./process.ts";

const folder = process.env.FOLDER as string;
const table = (name: string) => openNoteTable(join(folder, `${name}.sqlite`));

listen(
  new Hono({ strict: true })
    .route("/", await createBusApp(join(folder, "bus.sqlite")))
    .route("/plain", createPlainApp(table("plain")))
    .route("/replicache", createReplicacheApp(table("replicache")))
    .route("/rxdb", createRxdbApp(table("rxdb")))
    .route("/couch", createCouchApp(table("couch")))
    .route("/", createPagesApp(folder)),
);
