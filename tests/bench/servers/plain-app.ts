import { Hono } from "hono";
import type { Note } from "../apps/notes.ts";
import type { NoteTable } from "./note-table.ts";
import { NOTES_LISTED, userOf } from "./process.ts";

/** What one would write with no bus: a commit for each request. */
export function createPlainApp(notes: NoteTable): Hono {
  return new Hono()
    .post("/notes", async (c) => {
      const user = userOf(c.req.raw);
      if (!user) return c.json({ error: "signed out" }, 401);
      notes.insert(user.id, await c.req.json<Note>());
      return c.json({ status: "accepted" });
    })
    .post("/notes-and-list", async (c) => {
      const user = userOf(c.req.raw);
      if (!user) return c.json({ error: "signed out" }, 401);
      notes.insert(user.id, await c.req.json<Note>());
      return c.json({ status: "accepted", notes: notes.latest(user.id, NOTES_LISTED) });
    });
}
