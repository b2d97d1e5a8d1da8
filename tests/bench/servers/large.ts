// Serves one team's many jobs to every contestant. Each user is in that team.
import { join } from "node:path";
import { Hono } from "hono";
import { sql } from "kysely";
import { createServer, defineHandlers, openSqlite } from "../../../sync-server/bus/index.ts";
import * as messages from "../apps/job-messages.ts";
import { inventJobs, type Job } from "../apps/jobs.ts";
import { createLargePeerApps } from "./large-peer-apps.ts";
import { createPagesApp } from "./pages.ts";
import { listen, userOf } from "./process.ts";

interface App {
  tables: { jobs: Job & { team: string } };
  user: { id: string };
  session: undefined;
}

const TEAM = "north";
const folder = process.env.FOLDER as string;
const jobs = inventJobs(Number(process.env.JOBS));
const { consume, supply } = defineHandlers<App>();

const db = openSqlite<App["tables"]>(join(folder, "bus.sqlite"));
await sql`create table jobs (id text primary key, team text, title text, status text, due text)`.execute(db);
await sql`insert into jobs select value ->> 'id', ${TEAM}, value ->> 'title', value ->> 'status', value ->> 'due'
  from json_each(${JSON.stringify(jobs)})`.execute(db);

const server = await createServer<App>({
  db,
  messages,
  authenticate: userOf,
  authorize: () => true,
  handlers: [
    supply(
      messages.Jobs,
      (ids, { db }) => db.selectFrom("jobs").selectAll().where("id", "in", ids).execute(),
      {
        table: { name: "jobs", key: "id" },
        scopes: { ofRow: (job) => [job.team], ofUser: () => [TEAM] },
      },
    ),
    consume(messages.EditJob, ({ id, ...edit }, { db }) =>
      db.updateTable("jobs").set(edit).where("id", "=", id).execute(),
    ),
  ],
});
server.start();

listen(
  new Hono({ strict: true })
    // An isolated page's clock steps by 5 µs, and any other's by 100 µs.
    .use("/:page{[\\w-]+-view\\.html}", async (c, next) => {
      c.header("cross-origin-opener-policy", "same-origin");
      c.header("cross-origin-embedder-policy", "require-corp");
      await next();
    })
    .route("/", server.routes)
    .route("/", createLargePeerApps(join(folder, "peers.sqlite"), TEAM, jobs))
    .route("/", createPagesApp(folder)),
);
