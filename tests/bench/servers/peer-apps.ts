// The server side of each peer's protocol, with no more work than adding and editing notes needs.
// An edit is a later row with the same id, and no server looks for conflicts.
import { once } from "node:events";
import { type Context, Hono } from "hono";
import { streamSSE } from "hono/streaming";
import type { NoteRow, NoteTable } from "./note-table.ts";
import { userOf } from "./process.ts";

const ownerOf = (c: Context): string => userOf(c.req.raw)?.id ?? "";

function streamCommits(c: Context, notes: NoteTable, data: () => string): Response {
  const owner = ownerOf(c);
  return streamSSE(c, async (stream) => {
    const tell = (): unknown => stream.writeSSE({ data: data() });
    notes.commits.on(owner, tell);
    await stream.write(": open\n\n");
    await new Promise<void>((resolve) => stream.onAbort(resolve));
    notes.commits.off(owner, tell);
  });
}

/** Push, pull, and a poke over server-sent events. */
export function createReplicacheApp(notes: NoteTable): Hono {
  notes.database.exec(
    "create table clients (id text primary key, client_group text, last integer, version integer)",
  );
  const setLast = notes.database.prepare(
    "insert or replace into clients values (?, ?, ?, (select max(number) from notes))",
  );
  const lastOf = notes.database.prepare("select last from clients where id = ?").pluck();
  const changed = notes.database
    .prepare("select id, last from clients where client_group = ? and version > ?")
    .raw();
  return new Hono()
    .post("/push", async (c) => {
      const { clientGroupID, mutations } = await c.req.json();
      notes.commit(ownerOf(c), () => {
        for (const { clientID, id, args } of mutations) {
          if (id <= Number(lastOf.get(clientID) ?? 0)) continue;
          for (const note of [args].flat()) notes.insert(ownerOf(c), note);
          setLast.run(clientID, clientGroupID, id);
        }
      });
      return c.json({});
    })
    .post("/pull", async (c) => {
      const { clientGroupID, cookie } = await c.req.json();
      const rows = notes.after(ownerOf(c), cookie ?? 0);
      return c.json({
        cookie: rows.at(-1)?.number ?? cookie ?? 0,
        lastMutationIDChanges: Object.fromEntries(
          changed.all(clientGroupID, cookie ?? 0) as [string, number][],
        ),
        patch: rows.map(({ id, text }) => ({ op: "put", key: id, value: { id, text } })),
      });
    })
    .get("/poke", (c) => streamCommits(c, notes, () => "poke"));
}

/** RxDB's HTTP replication, whose event stream carries the documents themselves. */
export function createRxdbApp(notes: NoteTable): Hono {
  const page = (rows: NoteRow[], after: number) => ({
    documents: rows.map(({ id, text }) => ({ id, text, _deleted: false })),
    checkpoint: { number: rows.at(-1)?.number ?? after },
  });
  return new Hono()
    .post("/push", async (c) => {
      const rows = await c.req.json();
      notes.commit(ownerOf(c), () => {
        for (const { newDocumentState } of rows) notes.insert(ownerOf(c), newDocumentState);
      });
      return c.json([]);
    })
    .get("/pull", (c) => {
      const after = Number(c.req.query("after"));
      return c.json(page(notes.after(ownerOf(c), after, Number(c.req.query("limit"))), after));
    })
    .get("/stream", (c) => {
      let after = notes.after(ownerOf(c), 0).at(-1)?.number ?? 0;
      return streamCommits(c, notes, () => {
        const next = page(notes.after(ownerOf(c), after), after);
        after = next.checkpoint.number;
        return JSON.stringify(next);
      });
    });
}

/** CouchDB's replication protocol, for documents with no conflicts. A note's text holds the whole document. */
export function createCouchApp(notes: NoteTable): Hono {
  notes.database.exec(
    "create table local (id text primary key, doc text); create index notes_by_id on notes (id)",
  );
  const putLocal = notes.database.prepare("insert or replace into local values (?, ?)");
  const getLocal = notes.database.prepare("select doc from local where id = ?").pluck();
  const getDoc = notes.database
    .prepare("select text from notes where id = ? order by number desc limit 1")
    .pluck();
  const docOf = (id: string) => JSON.parse(getDoc.get(id) as string);
  return new Hono()
    .get("/", (c) => c.json({ uuid: "bench" }))
    .get("/db/", (c) => c.json({ db_name: "db", update_seq: notes.after(ownerOf(c), 0).at(-1)?.number ?? 0 }))
    .get("/db/_local/:id", (c) => {
      const doc = getLocal.get(c.req.param("id")) as string | undefined;
      return doc ? c.json(JSON.parse(doc)) : c.json({ error: "not_found", reason: "missing" }, 404);
    })
    .put("/db/_local/:id", async (c) => {
      putLocal.run(c.req.param("id"), JSON.stringify({ ...(await c.req.json()), _rev: "0-1" }));
      return c.json({ ok: true, id: c.req.param("id"), rev: "0-1" }, 201);
    })
    .post("/db/_revs_diff", async (c) => {
      const missing = Object.entries(await c.req.json<Record<string, string[]>>()).filter(
        ([id, revs]) => !getDoc.get(id) || !revs.includes(docOf(id)._rev),
      );
      return c.json(Object.fromEntries(missing.map(([id, revs]) => [id, { missing: revs }])));
    })
    .post("/db/_bulk_docs", async (c) => {
      const { docs } = await c.req.json();
      notes.commit(ownerOf(c), () => {
        for (const doc of docs) notes.insert(ownerOf(c), { id: doc._id, text: JSON.stringify(doc) });
      });
      return c.json([], 201);
    })
    .post("/db/_bulk_get", async (c) => {
      const { docs } = await c.req.json();
      return c.json({ results: docs.map(({ id }: { id: string }) => ({ id, docs: [{ ok: docOf(id) }] })) });
    })
    .get("/db/_changes", async (c) => {
      const since = Number(c.req.query("since"));
      const read = (): NoteRow[] => notes.after(ownerOf(c), since, Number(c.req.query("limit") ?? -1));
      if (c.req.query("feed") === "longpoll" && read().length === 0) await once(notes.commits, ownerOf(c));
      const results = read().map(({ number, id }) => ({
        seq: number,
        id,
        changes: [{ rev: docOf(id)._rev }],
      }));
      return c.json({ results, last_seq: results.at(-1)?.seq ?? since, pending: 0 });
    });
}
