// A small app with commands, a query and a collection, written as the starter is.
import { createElement, type ReactNode } from "react";
import * as v from "valibot";
import { collection, command, predict, predictRow, query } from "../../../shared/bus/index.ts";
import { createClient } from "../../../web/bus/client/index.ts";
import {
  BusProvider,
  useChanges,
  useClient,
  useCommand,
  useQuery,
  useRow,
  useSyncStatus,
  useView,
} from "../../../web/bus/react/index.ts";

const Note = v.object({ id: v.string(), text: v.string() });
const Notes = collection("Notes", { row: Note, key: ({ id }) => id });
const NoteCount = query("NoteCount", { response: v.number() });
const AddNote = command("AddNote", {
  input: Note,
  affects: (note) => [predictRow(Notes, note.id, () => note), predict(NoteCount(), (count) => count + 1)],
});

function Screen(): ReactNode {
  const client = useClient();
  const add = useCommand(AddNote);
  const { rows } = useView(Notes, { limit: 50 });
  const pinned = useRow(Notes, "pinned").row;
  const summary = `${useQuery(NoteCount()).data} notes, ${useSyncStatus().waiting} waiting`;
  return [
    createElement("h1", {}, pinned?.text, summary),
    rows.map(({ id, text }) => createElement("p", { key: id }, text)),
    createElement(
      "button",
      { type: "button", onClick: () => add.send({ id: crypto.randomUUID(), text: "New" }) },
      "Add",
    ),
    useChanges().map(({ id, reason }) =>
      createElement("button", { key: id, type: "button", onClick: () => client.retry(id) }, reason),
    ),
  ];
}

const client = createClient({ messages: { Notes, NoteCount, AddNote } });

export const app: ReactNode = createElement(BusProvider, { client }, createElement(Screen));
