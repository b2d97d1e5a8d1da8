import { Hono } from "hono";
import { type Generated, type Kysely, sql } from "kysely";
import {
  createServer,
  defineHandlers,
  isPostgres,
  openPostgres,
  openSqlite,
  type ServerOptions,
} from "../../../sync-server/bus/index.ts";
import * as messages from "../apps/notes.ts";
import { NOTES_LISTED, userOf } from "./process.ts";

export interface App {
  tables: {
    notes: { number: Generated<number>; owner: string; id: string; text: string };
    /** Only with bus-list.ts. */
    note_rows: { owner: string; id: string; text: string };
  };
  user: { id: string };
  session: undefined;
}

export interface Feature extends Pick<ServerOptions<App>, "messages" | "handlers"> {
  createTables(db: Kysely<App["tables"]>): Promise<unknown>;
}

const { consume, answer } = defineHandlers<App>();

export async function createBusApp(database: string, extra?: Feature): Promise<Hono> {
  const db = (database.startsWith("postgres:") ? openPostgres : openSqlite)<App["tables"]>(database);
  const number = sql.raw(isPostgres(db) ? "bigserial" : "integer");
  await sql`create table if not exists notes (number ${number} primary key, owner text, id text, text text)`.execute(
    db,
  );
  await sql`create index if not exists notes_by_owner on notes (owner, number)`.execute(db);
  await extra?.createTables(db);

  const server = await createServer<App>({
    db,
    messages: { ...messages, ...extra?.messages },
    authenticate: userOf,
    authorize: () => true,
    // A load generator's users are busier than any person.
    settings: { requestsPerSecond: 100_000 },
    handlers: [
      consume(messages.AddNote, ({ id, text }, { db, user }) =>
        db.insertInto("notes").values({ owner: user.id, id, text }).execute(),
      ),
      answer(messages.Notes, async (_, { db, user }) => {
        const own = db.selectFrom("notes").select(["id", "text"]).where("owner", "=", user.id);
        return (await own.orderBy("number", "desc").limit(NOTES_LISTED).execute()).reverse();
      }),
      answer(messages.Other, (number) => String(number).repeat(500)),
      ...(extra?.handlers ?? []),
    ],
  });
  server.start();

  return new Hono().route("/", server.routes);
}
