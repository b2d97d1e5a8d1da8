// The least that can answer held requests with an edited row: one commit, and a list. It checks nobody's rights.
import Sqlite from "better-sqlite3";
import { Hono } from "hono";
import type { Job } from "../apps/team-jobs.ts";
import { listen } from "./process.ts";

const database = new Sqlite(process.env.DATABASE);
database.exec(`pragma journal_mode = WAL; pragma synchronous = FULL;
  create table jobs (id text primary key, team text, assignee text not null, title text not null)`);
const save = database.prepare("replace into jobs values (:id, :team, :assignee, :title)");
let held: ((job: Job) => void)[] = [];

listen(
  new Hono()
    .post("/hold", async (c) => {
      const { nonce } = await c.req.json();
      const job = await new Promise<Job>((resolve) => held.push(resolve));
      return c.json({ nonce, rows: [job] });
    })
    .post("/edit", async (c) => {
      const job = await c.req.json<Job>();
      save.run(job);
      for (const answer of held) answer(job);
      held = [];
      return c.json(true);
    })
    .get("/held", (c) => c.json(held.length)),
);
