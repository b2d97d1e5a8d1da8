import "./timers.ts";
import { createClient } from "../../../web/bus/client/index.ts";
import * as messages from "./messages.ts";

navigator.serviceWorker?.register("/worker.js");
const logged: string[] = [];
const client = createClient({ messages, log: (message) => logged.push(message) });
const notes = client.query(messages.MyNotes());

/** Every list that the page has shown, so that a flicker is seen. */
const shown: string[][] = [];
notes.subscribe(() => {
  const { data } = notes.get();
  if (data && `${data}` !== `${shown.at(-1)}`) shown.push(data);
});

Object.assign(window, {
  client,
  messages,
  shown,
  logged,
  add: (text: string, attachment?: string) => client.send(messages.AddNote({ text, attachment })),
  view: () => ({ ...client.status.get(), notes: notes.get().data, fresh: !notes.get().refreshing }),
});
