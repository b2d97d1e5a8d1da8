// The download side of each peer's protocol. Each reads SQLite by an index, checks nothing, and compresses as the bus does.
import Sqlite from "better-sqlite3";
import { type Context, Hono } from "hono";
import { replyResponse } from "../../../sync-server/bus/http/responses.ts";
import type { Job } from "../apps/jobs.ts";

type NumberedJob = Job & { number: number };

const REVISION = "0123456789abcdef0123456789abcdef";

/** PouchDB's guide has an app put its order in the ids, and do without an index. */
const couchIdOf = ({ due, id }: Job): string => `${due}_${id}`;

export function createLargePeerApps(file: string, team: string, jobs: Job[]): Hono {
  const database = new Sqlite(file);
  database.exec(`pragma journal_mode = WAL;
    create table jobs (number integer primary key, id text unique, team text, title text, status text, due text);
    create index jobs_by_team on jobs (team, number)`);
  const insert = database.prepare("insert into jobs values (null, @id, @team, @title, @status, @due)");
  database.transaction(() => {
    for (const job of jobs) insert.run({ ...job, team });
  })();
  const selectAfter = database.prepare(
    "select number, id, title, status, due from jobs where team = ? and number > ? order by number limit ?",
  );
  const selectOne = database.prepare("select id, title, status, due from jobs where id = ?");
  const after = (number: unknown, limit?: unknown): NumberedJob[] =>
    selectAfter.all(team, Number(number ?? 0), Number(limit ?? -1)) as NumberedJob[];
  const reply = (c: Context, body: unknown): Response | Promise<Response> =>
    replyResponse(c.req.raw, JSON.stringify(body));
  const checkpoints = new Map<string, object>();

  return new Hono()
    .post("/replicache/pull", async (c) => {
      const { cookie } = await c.req.json();
      const rows = after(cookie);
      return reply(c, {
        cookie: rows.at(-1)?.number ?? cookie,
        lastMutationIDChanges: {},
        patch: rows.map(({ id, title, status, due }) => ({
          op: "put",
          key: id,
          value: { id, title, status, due },
        })),
      });
    })
    .get("/rxdb/pull", (c) => {
      const rows = after(c.req.query("after"), c.req.query("limit"));
      return reply(c, {
        documents: rows.map(({ id, title, status, due }) => ({ id, title, status, due, _deleted: false })),
        checkpoint: { number: rows.at(-1)?.number ?? Number(c.req.query("after")) },
      });
    })
    .get("/couch/", (c) => c.json({ uuid: "bench" }))
    .get("/couch/db/", (c) => c.json({ db_name: "db", update_seq: jobs.length }))
    .get("/couch/db/_local/:id", (c) => {
      const checkpoint = checkpoints.get(c.req.param("id"));
      return checkpoint ? c.json(checkpoint) : c.json({ error: "not_found", reason: "missing" }, 404);
    })
    .put("/couch/db/_local/:id", async (c) => {
      checkpoints.set(c.req.param("id"), { ...(await c.req.json()), _rev: "0-1" });
      return c.json({ ok: true, id: c.req.param("id"), rev: "0-1" }, 201);
    })
    .get("/couch/db/_changes", (c) => {
      const since = Number(c.req.query("since"));
      const results = after(since, c.req.query("limit")).map((job) => ({
        seq: job.number,
        id: couchIdOf(job),
        changes: [{ rev: `1-${REVISION}` }],
      }));
      const last = results.at(-1)?.seq ?? since;
      return reply(c, { results, last_seq: last, pending: jobs.length - last });
    })
    .post("/couch/db/_bulk_get", async (c) => {
      const { docs } = await c.req.json<{ docs: { id: string }[] }>();
      const revision = { _rev: `1-${REVISION}`, _revisions: { start: 1, ids: [REVISION] } };
      const results = docs.map(({ id }) => ({
        id,
        docs: [{ ok: { _id: id, ...revision, ...(selectOne.get(id.split("_")[1]) as Job) } }],
      }));
      return reply(c, { results });
    });
}
