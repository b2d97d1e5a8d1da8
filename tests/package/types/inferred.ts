import { createClient } from "alexandria-sync/client";
import { collection, predict, predictRow, query } from "alexandria-sync/messages";
import { useCollection, useCommand, useEvent, useQuery } from "alexandria-sync/react";
import type { ServerOptions } from "alexandria-sync/server";
import * as v from "valibot";
import { expectTypeOf } from "vitest";
import * as messages from "./notes.ts";
import {
  AddNote,
  type App,
  answer,
  consume,
  MyNotes,
  NoteById,
  NoteShared,
  Notes,
  NumberNote,
  Remind,
  saga,
  supply,
} from "./notes.ts";

type Note = { id: string; text: string };

// A sender gives the schema's input, and a consumer gets its output, with the defaults filled in.
expectTypeOf(AddNote).parameter(0).toEqualTypeOf<{ text: string; pinned?: boolean }>();
consume(AddNote, (input, { user }) => {
  expectTypeOf(input).toEqualTypeOf<{ text: string; pinned: boolean }>();
  expectTypeOf(user.role).toEqualTypeOf<"reader" | "editor">();
});

answer(NoteById, async (input, { db }) => {
  expectTypeOf(input).toEqualTypeOf<{ id: string }>();
  return (await db.selectFrom("notes").selectAll().executeTakeFirst()) ?? null;
});

// A shared answer is typed as any other, and its `dependsOn` still gets the user.
answer(
  NoteById,
  (input, { db }) => {
    expectTypeOf(input).toEqualTypeOf<{ id: string }>();
    return db.selectFrom("notes").selectAll().executeTakeFirstOrThrow();
  },
  {
    shared: true,
    dependsOn(input, user) {
      expectTypeOf([input, user] as const).toEqualTypeOf<readonly [{ id: string }, App["user"]]>();
      return [Notes, input.id];
    },
  },
);

// Scopes see the row as it was supplied, with the columns that the schema leaves out.
supply(Notes, (keys, { db }) => db.selectFrom("team_notes").selectAll().where("id", "in", keys).execute(), {
  table: { name: "team_notes", key: "id" },
  scopes: {
    ofRow(row) {
      expectTypeOf(row).toEqualTypeOf<{ id: string; text: string; team: number }>();
      return [`team/${row.team}`];
    },
    async ofUser(user, { db }) {
      expectTypeOf(user).toEqualTypeOf<App["user"]>();
      return (await db.selectFrom("team_notes").select("team").execute()).map(({ team }) => `team/${team}`);
    },
  },
});
supply(Notes, async (keys) => keys.map((id) => ({ id, text: "", owner: "ann" })), {
  scopes: { ofRow: ({ owner }) => [owner], ofUser: ({ id }) => [id] },
});

export const guard: Pick<ServerOptions<App>, "authorize"> = {
  async authorize(user, { kind }, { db }) {
    expectTypeOf(user).toEqualTypeOf<App["user"]>();
    expectTypeOf(await db.selectFrom("notes").selectAll().execute()).toEqualTypeOf<Note[]>();
    return kind === "query";
  },
};

// A supplier gives what the row's schema takes.
const Counts = collection("Counts", { row: v.pipe(v.string(), v.transform(Number)), key: String });
supply(Counts, (keys) => keys);

// An answer gives what the response's schema takes, and a screen gets what it makes.
const toList = v.transform((text: string) => text.split(","));
const Tags = query("Tags", { response: v.pipe(v.string(), toList) });
answer(Tags, () => "hot,green");
expectTypeOf(createClient({ messages }).query(Tags()).get().data).toEqualTypeOf<string[] | undefined>();

saga<{ reminders: number }>("reminding", (on) => [
  on.next(
    Remind,
    ({ id }) => id,
    (_, state) => {
      expectTypeOf(state).toEqualTypeOf<{ reminders: number }>();
      return null;
    },
  ),
]);

predict(MyNotes(), (notes) => {
  expectTypeOf(notes).toEqualTypeOf<Note[]>();
  return notes;
});
predictRow(Notes, "1", (note) => {
  expectTypeOf(note).toEqualTypeOf<Note | undefined>();
  return note;
});

expectTypeOf(
  createClient({ messages })
    .query(NoteById({ id: "1" }))
    .get().data,
).toEqualTypeOf<Note | null | undefined>();

consume(NumberNote, async () => ({ number: 17 }));
const outcome = await (await createClient({ messages }).send(AddNote({ text: "" }), NumberNote())).outcome;
if (outcome.status === "accepted")
  expectTypeOf(outcome.results).toEqualTypeOf<[unknown, { number: number }] | undefined>();

export function Screen() {
  expectTypeOf(useCommand(NumberNote).result).toEqualTypeOf<{ number: number } | undefined>();
  expectTypeOf(useQuery(MyNotes()).data).toEqualTypeOf<Note[] | undefined>();
  expectTypeOf(useCollection(Notes).rows).toEqualTypeOf<ReadonlyMap<string, Note>>();
  expectTypeOf(useCommand(AddNote).changes[0].input.pinned).toEqualTypeOf<boolean>();
  useEvent(NoteShared, (input) => expectTypeOf(input).toEqualTypeOf<{ by: string }>());
}
