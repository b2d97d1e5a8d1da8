import { type Job, textOf } from "../apps/jobs.ts";

/** One library, set up for many jobs. */
export interface LargeContestant {
  /** Resolves once all the server's jobs are in IndexedDB. `pageSize` is how many a peer asks for at a time. */
  download(pageSize: number): Promise<unknown>;
  /** The jobs that are due first, from the device. */
  readFirst(): Promise<readonly Job[]>;
  readAll(): Promise<readonly Job[]>;
}

export interface LargeDriver extends Pick<LargeContestant, "download"> {
  /** When the page had listed the first jobs, in ms from the navigation. */
  shownAt?: number;
  /** Of every job on the device, whatever their order. */
  digest(): Promise<string>;
}

/** A page that lists the jobs has its library's index for that. Any other is spared the cost of keeping one. */
export const hasScreen: boolean = location.search.includes("screen");

export function enterLarge(open: () => Promise<LargeContestant>): void {
  const driver = open().then(async ({ download, readFirst, readAll }): Promise<LargeDriver> => {
    if (hasScreen) (document.querySelector("main") as HTMLElement).textContent = textOf(await readFirst());
    return {
      shownAt: performance.now(),
      download,
      async digest() {
        const text = textOf(await readAll())
          .split("\n")
          .sort()
          .join("\n");
        const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
        return btoa(String.fromCharCode(...new Uint8Array(digest)));
      },
    };
  });
  Object.assign(globalThis, { driver });
}
