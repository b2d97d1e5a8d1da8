import { type Arena, inArena } from "../browser/arena.ts";
import { checkServerHas, connect, rest } from "../browser/in-browser.ts";
import { middleMean, type Result, result, summarise } from "../statistics.ts";

/** Times so many sends, and a bare write to IndexedDB before each. */
export function enqueueOnce({ devices: [device], bout }: Arena, name: string, sends: number) {
  return bout(`${name}-react`, async ({ open }) => {
    const page = await open(device, false);
    await connect(page);
    await rest(page);
    const times = await page.evaluate(async (sends) => {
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
      await contestant.drain();
      return found;
    }, sends);
    await checkServerHas(page, name, sends);
    return times;
  });
}

export function enqueue(): Promise<Result> {
  return inArena(async (arena) => {
    const { painted, ...samples } = await enqueueOnce(arena, "ours", 160);
    return result(middleMean(samples.ours), middleMean(samples["bare write"]), "ms", [
      ...summarise(samples, "ms"),
      `the prediction was in React's next frame ${painted} times of ${samples.ours.length}`,
    ]);
  });
}
