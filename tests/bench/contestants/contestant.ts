import type { Note } from "../apps/notes.ts";

/** One library, set up for a list of notes. */
export interface Contestant {
  /** Resolves when the library acknowledges the write. */
  add(note: Note): Promise<unknown>;
  /** The library's bulk call, where it has one. */
  addAll?(notes: Note[]): Promise<unknown>;
  /** Gives a note that is on screen a new text. */
  edit?(note: Note): Promise<unknown>;
  /** How many notes a page finds stored, where none has been sent. */
  countWaiting?(): Promise<number>;
  /** Resolves once all that was acknowledged is in IndexedDB, where that comes later. */
  stored?(): Promise<unknown>;
  /** Starts sending, and resolves once the server has confirmed every waiting note. */
  drain(): Promise<unknown>;
  /** Starts live sync both ways. */
  connect?(): Promise<unknown>;
  /** Calls `show` with the notes, now and at each change. */
  watch?(show: (notes: readonly Note[]) => void): void;
}

/** What the scenarios call in a page. */
export interface Driver extends Contestant {
  note(): Note;
  /** Resolves with the time since 1970 at which the screen first had this many notes. */
  shown(count: number): Promise<number>;
  now(): number;
}

declare global {
  var driver: Promise<Driver>;
}

const TEXT = "Check the seal on the north valve, and photograph the gauge before and after the test. ";

export function enter(open: () => Promise<Contestant>): void {
  const now = (): number => performance.timeOrigin + performance.now();
  const shownAt = new Map<number, number>();
  const screen = new EventTarget();
  const prefix = Math.random().toString(36).slice(2, 10);
  let count = 0;

  globalThis.driver = open().then((contestant) => {
    if (location.search.includes("screen")) {
      contestant.watch?.((notes) => {
        (document.querySelector("main") as HTMLElement).textContent =
          `${notes.length}: ${notes.at(-1)?.text}`;
        if (!shownAt.has(notes.length)) shownAt.set(notes.length, now());
        screen.dispatchEvent(new Event("change"));
      });
    }
    return {
      ...contestant,
      now,
      note: () => ({ id: `${prefix}-${String(++count).padStart(6, "0")}`, text: TEXT + count }),
      async shown(length) {
        while (!shownAt.has(length))
          await new Promise((resolve) => screen.addEventListener("change", resolve, { once: true }));
        return shownAt.get(length) as number;
      },
    };
  });
}

export const userId = (): string => /user=(\w+)/.exec(document.cookie)?.[1] ?? "";

export async function post(url: string, body: unknown): Promise<unknown> {
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
  });
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return response.json();
}

export function listenTo(url: string, onMessage: (data: string) => void): Promise<unknown> {
  const source = new EventSource(url);
  source.onmessage = ({ data }) => onMessage(data);
  return new Promise((resolve) => source.addEventListener("open", resolve));
}
