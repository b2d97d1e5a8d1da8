import { type Arena, inArena } from "../browser/arena.ts";
import { rest } from "../browser/in-browser.ts";
import { LISTING, withSharedList } from "../browser/shared-list.ts";
import {
  fastestPeer,
  interleaveWithFinal,
  median,
  type Result,
  result,
  rounded,
  type Samples,
  summarise,
} from "../statistics.ts";

const TAPPING_MS = 7000;

interface Taps {
  laidOut: number[];
  painted: number[];
  /** A bare round trip before each. */
  trips: number[];
}

/** Edits one note after another. A slower library gets a longer rest, for its checkpoints, and so fewer taps. */
function propagateOnce(arena: Arena, name: string, tappingMs = TAPPING_MS): Promise<Taps> {
  return withSharedList(arena, name, async ({ tapped, nextEdit, arrival }) => {
    const taps: Taps = { laidOut: [], painted: [], trips: [] };
    for (const end = Date.now() + tappingMs; Date.now() < end; ) {
      const edit = nextEdit();
      const arrived = arrival(edit);
      const { at, trip } = await tapped.evaluate(async (note) => {
        const contestant = await driver;
        const before = contestant.now();
        await fetch("/ping");
        const at = contestant.now();
        await contestant.edit?.(note);
        return { at, trip: at - before };
      }, edit);
      const { laidOut, painted } = await arrived;
      taps.laidOut.push(laidOut - at);
      taps.painted.push(painted - at);
      taps.trips.push(trip);
      await rest(tapped, 1.5 * (laidOut - at));
    }
    return taps;
  });
}

export function propagate(): Promise<Result> {
  return inArena(async (arena) => {
    const trips: number[] = [];
    const painted: Samples = Object.fromEntries(LISTING.map((name) => [name, []]));
    const samples = await interleaveWithFinal(LISTING, { all: 1, final: 1 }, async (name) => {
      const taps = await propagateOnce(arena, name);
      trips.push(...taps.trips);
      painted[name]?.push(...taps.painted);
      return taps.laidOut;
    });
    const ours = median(samples.ours);
    const peer = fastestPeer(samples);
    const untilPainted = LISTING.map((name) => `${name} ${rounded(median(painted[name] ?? []))} ms`);
    const found = result(ours, median(trips), "ms", [
      ...summarise({ ...samples, "one round trip": trips }, "ms"),
      `until the next frame is painted: ${untilPainted.join("; ")}`,
    ]);
    const what = `ours ÷ the fastest peer, ${peer.name}`;
    return { ...found, conditions: [{ what, value: rounded(ours / peer.time), target: { atMost: 1.03 } }] };
  });
}
