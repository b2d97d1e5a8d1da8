import { type Arena, inArena } from "../browser/arena.ts";
import { rest } from "../browser/in-browser.ts";
import type { Bytes } from "../browser/latency-proxy.ts";
import { LISTING, type SharedList, withSharedList } from "../browser/shared-list.ts";
import { median, peersOf, type Result, result } from "../statistics.ts";

const EDITS = 3;
/** Longer than a round trip, so that checkpoints and the next poll count too. */
const QUIET_MS = 250;

async function bytesUntilQuiet({ tapped, proxy }: SharedList): Promise<Bytes> {
  const total = { up: 0, down: 0 };
  for (;;) {
    await rest(tapped, QUIET_MS);
    const { up, down } = proxy.takeBytes();
    if (up + down === 0) return total;
    total.up += up;
    total.down += down;
  }
}

/** What one edit costs both devices together, with HTTP's headers. */
function bytesOfEdit(arena: Arena, name: string): Promise<Bytes> {
  return withSharedList(arena, name, async (list) => {
    await bytesUntilQuiet(list);
    const counts: Bytes[] = [];
    while (counts.length < EDITS) {
      const edit = list.nextEdit();
      await list.tapped.evaluate(async (note) => void (await (await driver).edit?.(note)), edit);
      await list.arrival(edit);
      counts.push(await bytesUntilQuiet(list));
    }
    return { up: median(counts.map(({ up }) => up)), down: median(counts.map(({ down }) => down)) };
  });
}

export function editBytes(): Promise<Result> {
  return inArena(async (arena) => {
    const totals: Record<string, number> = {};
    const details: string[] = [];
    for (const name of LISTING) {
      const { up, down } = await bytesOfEdit(arena, name);
      totals[name] = up + down;
      details.push(`${name}: ${up} B up, ${down} B down`);
    }
    return result(totals.ours, Math.min(...Object.values(peersOf(totals))), "B", details);
  });
}
