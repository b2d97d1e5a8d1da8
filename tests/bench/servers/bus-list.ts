// Only the browsers' server has these, so the rows that load a server pay for no tracked table.
import { sql } from "kysely";
import { defineHandlers } from "../../../sync-server/bus/index.ts";
import * as messages from "../apps/listed-notes.ts";
import type { App, Feature } from "./bus-app.ts";

const { consume, supply } = defineHandlers<App>();

export const LISTED_NOTES: Feature = {
  messages,
  createTables: (db) => sql`create table note_rows (id text primary key, owner text, text text)`.execute(db),
  handlers: [
    consume(messages.EditNote, ({ id, text }, { db, user }) =>
      db.updateTable("notes").set({ text }).where("owner", "=", user.id).where("id", "=", id).execute(),
    ),
    supply(
      messages.NoteRows,
      (ids, { db }) => db.selectFrom("note_rows").selectAll().where("id", "in", ids).execute(),
      {
        table: { name: "note_rows", key: "id" },
        scopes: { ofRow: (note) => [note.owner], ofUser: (user) => [user.id] },
      },
    ),
    consume(messages.AddNoteRow, (note, { db, user }) =>
      db
        .insertInto("note_rows")
        .values({ ...note, owner: user.id })
        .execute(),
    ),
    consume(messages.EditNoteRow, ({ id, text }, { db, user }) =>
      db.updateTable("note_rows").set({ text }).where("id", "=", id).where("owner", "=", user.id).execute(),
    ),
  ],
};
