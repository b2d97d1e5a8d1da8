// What one would write on PostgreSQL with no bus: the same table, write and read, straight on `pg`.
import { Hono } from "hono";
import pg from "pg";
import type { Note } from "../apps/notes.ts";
import { listen, NOTES_LISTED, userOf } from "./process.ts";

// Ten connections, which is the default of `pg`, and what `openPostgres` has.
const pool = new pg.Pool({ connectionString: process.env.DATABASE });
await pool.query(`create table notes (number bigserial primary key, owner text, id text, text text);
  create index notes_by_owner on notes (owner, number)`);

listen(
  new Hono().post("/notes-and-list", async (c) => {
    const user = userOf(c.req.raw);
    if (!user) return c.json({ error: "signed out" }, 401);
    const { id, text } = await c.req.json<Note>();
    await pool.query("insert into notes (owner, id, text) values ($1, $2, $3)", [user.id, id, text]);
    const { rows } = await pool.query<Note>(
      "select id, text from notes where owner = $1 order by number desc limit $2",
      [user.id, NOTES_LISTED],
    );
    return c.json({ status: "accepted", notes: rows.reverse() });
  }),
);
