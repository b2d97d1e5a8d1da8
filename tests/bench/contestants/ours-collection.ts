// The notes as the README keeps them: a scoped collection, shown through a view.
import { AddNoteRow, EditNoteRow, NoteRows } from "../apps/listed-notes.ts";
import { client, openBus } from "./bus-contestant.ts";
import { enter } from "./contestant.ts";

enter(async () => ({
  ...(await openBus()),
  add: (note) => client.send(AddNoteRow(note)),
  addAll: undefined,
  edit: (note) => client.send(EditNoteRow(note)),
  watch(show) {
    const view = client.view(NoteRows);
    view.subscribe(() => show(view.get().rows));
  },
}));
