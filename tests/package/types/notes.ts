import { collection, command, deferred, event, query } from "alexandria-sync/messages";
import { defineHandlers } from "alexandria-sync/server";
import * as v from "valibot";

const Note = v.object({ id: v.string(), text: v.string() });

export const MyNotes = query("MyNotes", { response: v.array(Note) });
export const NoteById = query("NoteById", {
  input: v.object({ id: v.string() }),
  response: v.nullable(Note),
});
export const AddNote = command("AddNote", {
  input: v.object({ text: v.string(), pinned: v.optional(v.boolean(), false) }),
});
export const NumberNote = command("NumberNote", { result: v.object({ number: v.number() }) });
export const NoteShared = event("NoteShared", { input: v.object({ by: v.string() }) });
export const Remind = deferred("Remind", { input: v.object({ id: v.string() }) });
export const Notes = collection("Notes", { row: Note, key: (note) => note.id });

export interface App {
  tables: { notes: { id: string; text: string }; team_notes: { id: string; text: string; team: number } };
  user: { id: string; role: "reader" | "editor" };
  session: undefined;
}

export const { answer, consume, saga, supply } = defineHandlers<App>();
