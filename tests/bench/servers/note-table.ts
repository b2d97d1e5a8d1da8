import { EventEmitter } from "node:events";
import Sqlite, { type Database } from "better-sqlite3";
import type { Note } from "../apps/notes.ts";

export type NoteRow = Note & { number: number };

/** What the peers' servers store in. It commits as durably as ours. */
export interface NoteTable {
  database: Database;
  /** Emits an owner's name after each commit of theirs. */
  commits: EventEmitter;
  insert(owner: string, note: Note): void;
  /** One synced commit. */
  commit(owner: string, work: () => void): void;
  after(owner: string, number: number, limit?: number): NoteRow[];
  /** Oldest first. */
  latest(owner: string, limit: number): Note[];
}

export function openNoteTable(file: string): NoteTable {
  const database = new Sqlite(file);
  database.exec(`pragma journal_mode = WAL; pragma synchronous = FULL;
    create table notes (number integer primary key, owner text, id text, text text);
    create index notes_by_owner on notes (owner, number)`);
  const insert = database.prepare("insert into notes (owner, id, text) values (?, ?, ?)");
  const select = database.prepare(
    "select number, id, text from notes where owner = ? and number > ? order by number limit ?",
  );
  const selectLatest = database.prepare(
    "select id, text from notes where owner = ? order by number desc limit ?",
  );
  const commits = new EventEmitter().setMaxListeners(0);
  return {
    database,
    commits,
    insert: (owner, { id, text }) => void insert.run(owner, id, text),
    commit(owner, work) {
      database.transaction(work)();
      commits.emit(owner);
    },
    after: (owner, number, limit = -1) => select.all(owner, number, limit) as NoteRow[],
    latest: (owner, limit) => selectLatest.all(owner, limit).reverse() as Note[],
  };
}
