// The notes that a load sends, and the checks of what comes back.
import { deepStrictEqual } from "node:assert";
import { applyPatch, responseText } from "../../../shared/bus/protocol/patch.ts";
import type { Snapshot, Watched, WireResponse } from "../../../shared/bus/protocol/wire.ts";
import type { Note } from "../apps/notes.ts";

/** How many notes each user starts with, and how many of their latest each answer lists. */
export const NOTES_EACH = 200;

const TEXT = "Check the seal on the north valve, and photograph the gauge before and after the test.";

/** A user's notes are numbered from 1. */
export function noteOf(user: string, number: number): Note {
  return { id: `${user}-${number}`, text: TEXT };
}

/** The generator shares its cores with the server, so it reads the lists of only one user in ten. */
export function isSampled(user: string): boolean {
  return user.endsWith("0");
}

/** Every so many notes, throws unless the list is exactly the user's latest. */
export function checkList(user: string, latest: number, readList: () => unknown): void {
  if (latest % 10 !== 0) return;
  const length = Math.min(latest, NOTES_EACH);
  const expected = Array.from({ length }, (_, index) => noteOf(user, latest - length + index + 1));
  deepStrictEqual(readList(), expected);
}

/** What a device holds of the one query or collection on its screen. */
export interface Screen {
  /** The command that adds a note to it. */
  command: string;
  /** For a send to ask beside its batches. */
  affected(): Watched[];
  watched(): Watched;
  /** `settled` is the request's. */
  store(snapshot: Snapshot | undefined, settled: number): void;
}

function onlyResponse(snapshot: Snapshot | undefined): WireResponse {
  const response = snapshot?.responses[0];
  if (!response || response.error) throw new Error(`There is no answer in ${JSON.stringify(snapshot)}.`);
  return response;
}

/** The query `Notes`. A sampled user applies every patch. */
export function queryScreen(user: string): Screen {
  const query = { key: "Notes()", name: "Notes", version: 1 };
  let held: { hash?: string; cursor?: string; timestamp: number } = { timestamp: 0 };
  let text = "";

  return {
    command: "AddNote",
    affected: () => [{ ...query, hash: held.hash }],
    watched: () => ({ ...query, hash: held.hash, cursor: held.cursor }),
    store(snapshot, settled) {
      const response = onlyResponse(snapshot);
      const { timestamp, recent } = snapshot as Snapshot;
      const { hash, cursor, same, patch } = response;
      const isNew = hash !== held.hash;
      // The other of the send and the poll has overtaken this one, or is bringing the content.
      if (timestamp < held.timestamp || (isNew && (same || (patch && patch.base !== held.hash)))) return;
      held = { hash, cursor, timestamp };
      if (!isSampled(user)) return;
      const next = isNew ? (patch ? applyPatch(text, patch) : responseText(response)) : text;
      if (next === undefined) throw new Error(`A patch for ${user} does not give its checksum.`);
      text = next;
      checkList(user, recent[0]?.sequence ?? settled, () => JSON.parse(text)[0]);
    },
  };
}

/** The collection `NoteRows`. A send asks nothing about it, and the poll brings its rows. */
export function collectionScreen(user: string): Screen {
  const keys = new Set<string>();
  let cursor: string | undefined;

  return {
    command: "AddNoteRow",
    affected: () => [],
    watched: () => ({ key: "NoteRows", name: "NoteRows", cursor }),
    store(snapshot, settled) {
      const response = onlyResponse(snapshot);
      cursor = response.cursor;
      if (!isSampled(user)) return;
      for (const [key] of response.page?.rows ?? []) keys.add(key);
      deepStrictEqual(keys.size, snapshot?.recent[0]?.sequence ?? settled);
    },
  };
}
