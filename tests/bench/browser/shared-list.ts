// Two devices of one user, which both show the same 1,000 notes and sync live.
import type { Page } from "@playwright/test";
import type { Note } from "../apps/notes.ts";
import type { Shown } from "../contestants/list-screen.ts";
import type { Arena } from "./arena.ts";
import { connect, rest } from "./in-browser.ts";
import type { LatencyProxy } from "./latency-proxy.ts";

const ROWS = 1000;
/** The top of the list is in sight. */
const ROWS_IN_SIGHT = 15;

/** By its name in the results. The first is the way that the README teaches. */
const CONTESTANTS: Record<string, string> = {
  ours: "ours-collection",
  "ours, as a query": "ours",
  replicache: "replicache",
  pouchdb: "pouchdb",
  rxdb: "rxdb",
};
export const LISTING = Object.keys(CONTESTANTS);

export interface SharedList {
  tapped: Page;
  /** Both devices go through it. */
  proxy: LatencyProxy;
  /** A new text for the next of the notes in sight. */
  nextEdit(): Note;
  /** Resolves once the other device has shown this edit. */
  arrival(edit: Note): Promise<Shown>;
}

const textsOn = (page: Page): Promise<string[]> =>
  page.evaluate(() => [...document.querySelectorAll("li")].map(({ textContent }) => textContent));

const shownOn = (page: Page, { text }: Note): Promise<Shown> =>
  page.evaluate(async (wanted) => (await list).shown(wanted), text);

/** Afterwards, both screens must show exactly the notes as edited. */
export function withSharedList<T>(
  { devices, bout }: Arena,
  name: string,
  run: (list: SharedList) => Promise<T>,
): Promise<T> {
  return bout(CONTESTANTS[name] as string, async ({ open, addScript, proxy }) => {
    const pages = await Promise.all(devices.map((device) => open(device, false)));
    const [tapped, other] = pages as [Page, Page];
    const notes = await tapped.evaluate(async (length) => {
      const contestant = await driver;
      const added = Array.from({ length }, contestant.note);
      await (contestant.addAll?.(added) ?? Promise.all(added.map((note) => contestant.add(note))));
      return added;
    }, ROWS);
    for (const page of pages) {
      await connect(page);
      await addScript(page, "list-screen");
    }
    await shownOn(other, notes.at(-1) as Note);
    // The peers write their checkpoints, and Replicache stores what it pulled.
    await rest(other, 1200);

    let edits = 0;
    function nextEdit(): Note {
      const index = edits++ % ROWS_IN_SIGHT;
      const { id, text } = notes[index] as Note;
      notes[index] = { id, text: `${text.replace(/ Edit \d+$/, "")} Edit ${edits}` };
      return notes[index];
    }
    const found = await run({ tapped, proxy, nextEdit, arrival: (edit) => shownOn(other, edit) });
    for (const page of pages) {
      if (String(await textsOn(page)) !== String(notes.map(({ text }) => text)))
        throw new Error(`${name} does not show the notes as they were edited.`);
    }
    return found;
  });
}
