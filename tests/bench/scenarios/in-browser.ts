import type { Page } from "@playwright/test";
import { type Arena, inArena } from "../arena.ts";
import {
  againstFastest,
  interleave,
  median,
  type Result,
  result,
  rounded,
  type Samples,
  summarise,
} from "../statistics.ts";

const SYNCING = ["ours", "replicache", "pouchdb", "rxdb"];
/** These two send one write at a time, keep no data to show, and bring nothing back. */
const SENDING_ONLY = ["tanstack", "workbox"];

const connect = (page: Page): Promise<unknown> =>
  page.evaluate(async () => void (await (await driver).connect?.()));

/** Lets whatever the last step started come to rest. */
export const rest = (page: Page, ms = 400): Promise<void> => page.waitForTimeout(ms);

export function addAtOnce(page: Page, count: number): Promise<{ acknowledged: number; stored: number }> {
  return page.evaluate(async (length) => {
    const contestant = await driver;
    const notes = Array.from({ length }, contestant.note);
    const start = performance.now();
    await Promise.all(notes.map((note) => contestant.add(note)));
    const acknowledged = performance.now() - start;
    await contestant.stored?.();
    return { acknowledged, stored: performance.now() - start };
  }, count);
}

/** Times so many sends, and a bare write to IndexedDB before each. */
export function enqueueOnce({ devices: [device], bout }: Arena, name: string, sends: number) {
  return bout(`${name}-react`, async ({ open }) => {
    const page = await open(device, false);
    await connect(page);
    await rest(page);
    return page.evaluate(async (sends) => {
      const contestant = await driver;
      const opening = indexedDB.open("bare");
      opening.onupgradeneeded = () => opening.result.createObjectStore("notes");
      await new Promise((resolve) => opening.addEventListener("success", resolve));
      const found = { ours: [] as number[], "bare write": [] as number[], painted: 0 };
      for (let round = 0; round < sends; round++) {
        // Each starts after 50 ms of rest. The last send's round trip takes the other 150.
        await new Promise((resolve) => setTimeout(resolve, 200));
        const note = contestant.note();
        let start = performance.now();
        const transaction = opening.result.transaction("notes", "readwrite", { durability: "strict" });
        transaction.objectStore("notes").put(note, note.id);
        await new Promise((resolve) => transaction.addEventListener("complete", resolve));
        found["bare write"].push(performance.now() - start);

        await new Promise((resolve) => setTimeout(resolve, 50));
        requestAnimationFrame(() => {
          if (document.body.textContent?.includes(note.id)) found.painted++;
        });
        start = performance.now();
        await contestant.add(note);
        found.ours.push(performance.now() - start);
      }
      return found;
    }, sends);
  });
}

export function enqueue(): Promise<Result> {
  return inArena(async (arena) => {
    const { painted, ...samples } = await enqueueOnce(arena, "ours", 300);
    return againstFastest(samples, [
      `the prediction was in React's next frame ${painted} times of ${samples.ours.length}`,
    ]);
  });
}

export function burst(): Promise<Result> {
  return inArena(async ({ devices: [device], bout }) => {
    const early: Samples = { "replicache, until it acknowledges from memory": [] };
    const samples = await interleave([...SYNCING, ...SENDING_ONLY], 5, (name) =>
      bout(name, async ({ open, proxy }) => {
        const page = await open(device, name === "ours");
        await rest(page);
        proxy.setOnline(false);
        await rest(page);
        const { acknowledged, stored } = await addAtOnce(page, 1000);
        if (name === "replicache") Object.values(early)[0]?.push(acknowledged);
        return stored;
      }),
    );
    return againstFastest(samples, summarise(early, "ms"));
  });
}

export function drainOnce({ devices, bout }: Arena, name: string, device = devices[0]): Promise<number> {
  return bout(name, async ({ open, proxy }) => {
    const page = await open(device, name === "ours" || name === "release");
    await rest(page);
    proxy.setOnline(false);
    await addAtOnce(page, 1000);
    await rest(page);
    // The page ends the outage itself, so that the clock starts at that moment.
    await page.exposeFunction("goOnline", () => proxy.setOnline(true));
    return page.evaluate(async () => {
      const contestant = await driver;
      await goOnline();
      const start = performance.now();
      await contestant.drain();
      return performance.now() - start;
    });
  });
}

export function drain(): Promise<Result> {
  return inArena(async (arena) => {
    const samples = await interleave(SYNCING, 7, (name) => drainOnce(arena, name));
    // These take a thousand round trips, spent waiting, so they run once and side by side.
    const [tanstack, workbox] = await Promise.all(
      SENDING_ONLY.map((name, index) => drainOnce(arena, name, arena.devices[index])),
    );
    const slow = { tanstack: [tanstack], workbox: [workbox] };
    const share = median(samples.ours ?? []) / workbox;
    return againstFastest({ ...samples, ...slow }, [`ours ÷ workbox: ${rounded(share)}`]);
  });
}

/** Times ten taps, and a bare round trip before each. */
export function propagateOnce({ devices, bout }: Arena, name: string) {
  return bout(name, async ({ open }) => {
    const tapped = await open(devices[0], true);
    const other = await open(devices[1], true);
    await Promise.all([connect(tapped), connect(other)]);
    const times: number[] = [];
    const trips: number[] = [];
    for (let count = 1; count <= 10; count++) {
      await rest(tapped, 800);
      const shown = other.evaluate(async (length) => (await driver).shown(length), count);
      const tap = await tapped.evaluate(async () => {
        const contestant = await driver;
        const before = contestant.now();
        await fetch("/ping");
        const at = contestant.now();
        await contestant.add(contestant.note());
        return { at, trip: at - before };
      });
      times.push((await shown) - tap.at);
      trips.push(tap.trip);
    }
    return { times, trips };
  });
}

export function propagate(): Promise<Result> {
  return inArena(async (arena) => {
    const trips: number[] = [];
    const samples = await interleave(SYNCING, 8, async (name) => {
      const measured = await propagateOnce(arena, name);
      trips.push(...measured.trips);
      return measured.times;
    });
    return result(
      median(samples.ours ?? []),
      median(trips),
      "ms",
      summarise({ ...samples, "one round trip": trips }, "ms"),
    );
  });
}

export function start(): Promise<Result> {
  const CACHED = 200;
  return inArena(async ({ devices: [device, seeder], bout }) => {
    const samples = await interleave(SYNCING, 3, (name) =>
      bout(name, async ({ open, proxy, url }) => {
        const source = await open(seeder, false);
        await addAtOnce(source, CACHED);
        await source.evaluate(async () => void (await (await driver).drain()));
        await seeder.quit();
        const first = await open(device, true);
        await connect(first);
        await first.evaluate(async (length) => (await driver).shown(length), CACHED);
        // Replicache stores what it pulled when the browser is idle.
        await rest(first, 2000);
        proxy.setOnline(false);

        const times: number[] = [];
        for (let launch = 0; launch < 4; launch++) {
          await device.quit();
          const page = await device.open("about:blank");
          await rest(page, 1000);
          await page.goto(`${url}?screen`);
          times.push(
            await page.evaluate(
              async (length) => (await (await driver).shown(length)) - performance.timeOrigin,
              CACHED,
            ),
          );
        }
        return times;
      }),
    );
    return againstFastest(samples);
  });
}
