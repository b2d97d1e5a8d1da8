// A job tracker, as docs/collections.md teaches it. It has `USERS` users, in teams of `TEAM_SIZE`.
import { Hono } from "hono";
import { type Kysely, sql } from "kysely";
import { Rejection } from "../../../shared/bus/index.ts";
import { createServer, defineHandlers, openSqlite } from "../../../sync-server/bus/index.ts";
import * as messages from "../apps/team-jobs.ts";
import { listen, userOf } from "./process.ts";

interface App {
  tables: { jobs: messages.Job; members: { user: string; team: string } };
  user: { id: string };
  session: undefined;
}

const { consume, supply } = defineHandlers<App>();
const { DATABASE, USERS, TEAM_SIZE } = process.env;

function scopesOfJob({ team, assignee }: Pick<messages.Job, "team" | "assignee">): string[] {
  return team ? [`team/${team}`, `assignee/${assignee}`] : [`assignee/${assignee}`];
}

async function scopesOfUser(user: App["user"], { db }: { db: Kysely<App["tables"]> }): Promise<string[]> {
  const teams = await db.selectFrom("members").select("team").where("user", "=", user.id).execute();
  return [`assignee/${user.id}`, ...teams.map(({ team }) => `team/${team}`)];
}

const db = openSqlite<App["tables"]>(DATABASE as string);
await sql`create table jobs (id text primary key, team text, assignee text not null, title text not null)`.execute(
  db,
);
await sql`create table members (user text, team text, primary key (user, team))`.execute(db);
await sql`with recursive numbers (n) as (select 0 union all select n + 1 from numbers limit ${Number(USERS)})
  insert into members select 'user' || n, 'team' || cast(n / ${Number(TEAM_SIZE)} as integer) from numbers`.execute(
  db,
);

const server = await createServer<App>({
  db,
  messages,
  authenticate: userOf,
  // A load generator's users are busier than any person.
  settings: { requestsPerSecond: 100_000 },
  handlers: [
    supply(
      messages.Jobs,
      (ids, { db }) => db.selectFrom("jobs").selectAll().where("id", "in", ids).execute(),
      {
        table: { name: "jobs", key: "id" },
        scopes: { ofRow: scopesOfJob, ofUser: scopesOfUser },
      },
    ),
    consume(messages.AddJob, (job, { db, user }) =>
      db
        .insertInto("jobs")
        .values({ ...job, assignee: user.id })
        .execute(),
    ),
    consume(messages.RenameJob, async ({ id, title }, { db, user }) => {
      const job = await db.selectFrom("jobs").selectAll().where("id", "=", id).executeTakeFirst();
      const own = await scopesOfUser(user, { db });
      if (!job || !scopesOfJob(job).some((scope) => own.includes(scope)))
        throw new Rejection("That job is not your team's.", "no-such-job");
      await db.updateTable("jobs").set({ title }).where("id", "=", id).execute();
    }),
  ],
});
server.start();

listen(
  new Hono().route("/", server.routes).get("/held", async (c) => c.json((await server.stats()).heldPolls)),
);
