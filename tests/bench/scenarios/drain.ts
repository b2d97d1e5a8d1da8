import { type Arena, inArena } from "../browser/arena.ts";
import { addAtOnce, rest, SENDING_ONLY, SYNCING } from "../browser/in-browser.ts";
import { againstFastest, interleave, type Result, rounded } from "../statistics.ts";

const WRITES = 1000;
/** A peer that makes a round trip for each write has lost long before this many. */
const WRITES_ONE_BY_ONE = 40;

/** Only ours keeps a screen, which it also brings up to date. */
export function drainOnce(
  { devices: [device], bout }: Arena,
  name: string,
  writes = WRITES,
): Promise<number> {
  return bout(name, async ({ open, proxy }) => {
    const page = await open(device, name === "ours" || name === "release");
    await rest(page);
    proxy.setOnline(false);
    await addAtOnce(page, writes);
    await rest(page);
    // The page ends the outage itself, so that the clock starts at that moment.
    await page.exposeFunction("goOnline", () => proxy.setOnline(true));
    const ms = await page.evaluate(async () => {
      const contestant = await driver;
      await goOnline();
      const start = performance.now();
      await contestant.drain();
      return performance.now() - start;
    });
    // A release's server cannot be asked.
    if (name === "release") return ms;
    const found = await page.evaluate(async () => (await fetch("/stored")).json());
    if (found !== writes) throw new Error(`The server has ${found} of ${name}'s ${writes} notes.`);
    return ms;
  });
}

export function drain(): Promise<Result> {
  return inArena(async (arena) => {
    const found = againstFastest(await interleave(SYNCING, 7, (name) => drainOnce(arena, name)));
    for (const name of SENDING_ONLY) {
      const ms = await drainOnce(arena, name, WRITES_ONE_BY_ONE);
      if (ms < found.reference) throw new Error(`${name} may be the fastest peer. Give it all the writes.`);
      found.details.push(`${name}: ${rounded(ms)} ms for only ${WRITES_ONE_BY_ONE} writes, one at a time`);
    }
    return found;
  });
}
