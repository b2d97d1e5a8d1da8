import * as v from "valibot";
import { command, predict, query } from "../../../shared/bus/index.ts";

const Note = v.object({ id: v.string(), text: v.string() });
export type Note = v.InferOutput<typeof Note>;

export const NOTES_SHOWN = 1000;

export const Notes = query("Notes", { response: v.array(Note) });
/** Stands for the other screens of an app, to fill the cache. */
export const Other = query("Other", { input: v.number(), response: v.string() });
export const AddNote = command("AddNote", {
  input: Note,
  affects: (note) => [predict(Notes(), (notes) => [...notes.slice(1 - NOTES_SHOWN), note])],
});
