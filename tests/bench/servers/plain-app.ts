import { Hono } from "hono";
import type { Note } from "../apps/notes.ts";
import type { NoteTable } from "./note-table.ts";
import { NOTES_LISTED, userOf } from "./process.ts";

/** What one would write with no bus: a commit for each request, and held requests in a list. */
export function createPlainApp(notes: NoteTable): Hono {
  let held: ((text: string) => void)[] = [];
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
    })
    .post("/hold", async (c) => {
      const { nonce } = await c.req.json();
      const text = await new Promise<string>((resolve) => held.push(resolve));
      return c.json({ nonce, now: Date.now(), events: [{ name: "Announced", version: 1, input: text }] });
    })
    .get("/held", (c) => c.json(held.length))
    .post("/announce", async (c) => {
      const text = await c.req.text();
      for (const answer of held) answer(text);
      held = [];
      return c.json(true);
    });
}
