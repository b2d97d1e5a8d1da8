import { type Arena, inArena } from "../browser/arena.ts";
import { addAtOnce, checkServerHas, rest, SENDING_ONLY, SYNCING } from "../browser/in-browser.ts";
import { againstFastest, interleave, interleaveWithFinal, type Result, rounded } from "../statistics.ts";

const WRITES = 1000;
/** A peer that makes a round trip for each write has lost long before this many. */
const WRITES_ONE_BY_ONE = 20;
const OURS_WITH_SCREEN = "ours, also bringing a screen up to date";

export function drainOnce(
  { devices: [device], bout }: Arena,
  name: string,
  { writes = WRITES, screen = false } = {},
): Promise<number> {
  return bout(name, async ({ open, proxy }) => {
    const page = await open(device, screen);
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
    await checkServerHas(page, name, writes);
    return ms;
  });
}

/** No contestant of the ratio keeps a screen. */
export function drain(): Promise<Result> {
  return inArena(async (arena) => {
    const names = [...SYNCING, OURS_WITH_SCREEN];
    const measure = (name: string): Promise<number> =>
      name === OURS_WITH_SCREEN ? drainOnce(arena, "ours", { screen: true }) : drainOnce(arena, name);
    // Each server's first such request runs code that is not yet compiled, so that round is not counted.
    await interleave(names, 1, measure);
    const found = againstFastest(await interleaveWithFinal(names, { all: 3, final: 4 }, measure));
    for (const name of SENDING_ONLY) {
      const ms = await drainOnce(arena, name, { writes: WRITES_ONE_BY_ONE });
      if (ms < found.reference) throw new Error(`${name} may be the fastest peer. Give it all the writes.`);
      found.details.push(`${name}: ${rounded(ms)} ms for only ${WRITES_ONE_BY_ONE} writes, one at a time`);
    }
    return found;
  });
}
