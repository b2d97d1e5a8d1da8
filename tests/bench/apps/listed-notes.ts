// What the rows about a long list add to notes.ts: an edit, and the same notes as a collection.
import * as v from "valibot";
import { collection, command, predict, predictRow } from "../../../shared/bus/index.ts";
import { Notes } from "./notes.ts";

const Note = v.object({ id: v.string(), text: v.string() });

export const EditNote = command("EditNote", {
  input: Note,
  affects: (note) => [predict(Notes(), (notes) => notes.map((old) => (old.id === note.id ? note : old)))],
});

export const NoteRows = collection("NoteRows", { row: Note, key: ({ id }) => id });
export const AddNoteRow = command("AddNoteRow", {
  input: Note,
  affects: (note) => [predictRow(NoteRows, note.id, () => note)],
});
export const EditNoteRow = command("EditNoteRow", {
  input: Note,
  affects: (note) => [predictRow(NoteRows, note.id, () => note)],
});
