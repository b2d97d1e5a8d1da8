// The notes app's notes, and photos. It is an app of its own because declaring `files` changes what a page loads.
import * as v from "valibot";
import { command } from "../../../shared/bus/index.ts";

export { AddNote, MyNotes } from "../notes-app/messages.ts";

export const AddPhoto = command("AddPhoto", { input: v.string(), files: (photo) => [photo] });
