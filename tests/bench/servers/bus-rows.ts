// The notes as a collection, of which each user holds their own.
import { sql } from "kysely";
import { createServer, defineHandlers, openSqlite } from "../../../sync-server/bus/index.ts";
import { AddNoteRow, NoteRows } from "../apps/listed-notes.ts";
import { listen, userOf } from "./process.ts";

interface App {
  tables: { notes: { id: string; owner: string; text: string } };
  user: { id: string };
  session: undefined;
}

const { consume, supply } = defineHandlers<App>();
const db = openSqlite<App["tables"]>(process.env.DATABASE as string);
await sql`create table notes (id text primary key, owner text not null, text text not null)`.execute(db);

const server = await createServer<App>({
  db,
  messages: { NoteRows, AddNoteRow },
  authenticate: userOf,
  // A load generator's users are busier than any person.
  settings: { requestsPerSecond: 100_000 },
  handlers: [
    consume(AddNoteRow, ({ id, text }, { db, user }) =>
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
