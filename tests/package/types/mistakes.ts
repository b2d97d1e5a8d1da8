// Each `error:` comment gives words that the compiler must say about the line below it.
import type { Client } from "alexandria-sync/client";
import { predict } from "alexandria-sync/messages";
import { useCommand } from "alexandria-sync/react";
import {
  AddNote,
  answer,
  consume,
  MyNotes,
  NoteById,
  NoteShared,
  Notes,
  NumberNote,
  Remind,
  supply,
} from "./notes.ts";

declare const client: Client;

// error: Type 'number' is not assignable to type 'string'
AddNote({ text: 1 });
// error: Did you mean to write 'text'?
AddNote({ texts: "" });
// error: Expected 1 arguments, but got 0
NoteById();
// error: Type '"deferred"' is not assignable to type '"command"'
client.send(Remind({ id: "1" }));
// error: Property 'id' is missing
predict(MyNotes(), (notes) => [...notes, { text: "" }]);

// error: Property 'text' is missing
answer(MyNotes, () => [{ id: "1" }]);
// error: Property 'text' is missing
supply(Notes, (keys) => keys.map((id) => ({ id })));
// error: Type 'string' is not assignable to type 'number'
consume(NumberNote, () => ({ number: "17" }));
// error: Type 'void' is not assignable
consume(NumberNote, () => {});
// error: Property 'publish' does not exist
answer(MyNotes, (_, { publish }) => publish);
// error: Property 'user' does not exist
answer(MyNotes, (_, { user }) => [{ id: user.id, text: "" }], { shared: true, dependsOn: [Notes] });
// error: 'dependsOn' is missing
answer(MyNotes, () => [], { shared: true });
// error: Property 'team' does not exist
supply(Notes, () => [{ id: "1", text: "" }], { scopes: { ofRow: (row) => [row.team], ofUser: () => [] } });
// error: Property 'title' does not exist
consume(AddNote, ({ title }) => title);
// error: Property 'affects' is missing
consume(NoteShared, () => {});
// error: Type '"command"' is not assignable to type '"event"'
consume(AddNote, (input, { publish }) => publish("team", AddNote(input)));

export function Screen() {
  // error: Property 'text' is missing
  useCommand(AddNote).send({ pinned: true });
}
