// The notes as a collection, of which each user holds their own.
import { sql } from "kysely";
import * as v from "valibot";
import { collection, command, predictRow } from "../../../shared/bus/index.ts";
import { createServer, defineHandlers, openSqlite } from "../../../sync-server/bus/index.ts";
import { listen, userOf } from "./process.ts";

interface App {
  tables: { notes: { id: string; owner: string; text: string } };
  user: { id: string };
  session: undefined;
}

const Note = v.object({ id: v.string(), text: v.string() });
const NoteRows = collection("NoteRows", { row: Note, key: ({ id }) => id });
const AddNote = command("AddNote", {
  input: Note,
  affects: (note) => [predictRow(NoteRows, note.id, () => note)],
});

const { consume, supply } = defineHandlers<App>();
const db = openSqlite<App["tables"]>(process.env.DATABASE as string);
await sql`create table notes (id text primary key, owner text not null, text text not null)`.execute(db);

const server = await createServer<App>({
  db,
  messages: { NoteRows, AddNote },
  authenticate: userOf,
  // A load generator's users are busier than any person.
  settings: { requestsPerSecond: 100_000 },
  handlers: [
    consume(AddNote, ({ id, text }, { db, user }) =>
      db.insertInto("notes").values({ id, owner: user.id, text }).execute(),
    ),
    supply(NoteRows, (ids, { db }) => db.selectFrom("notes").selectAll().where("id", "in", ids).execute(), {
      table: { name: "notes", key: "id" },
      scopes: { ofRow: ({ owner }) => [`owner/${owner}`], ofUser: ({ id }) => [`owner/${id}`] },
    }),
  ],
});
server.start();

listen(server.routes);
