import { type Arena, inArena } from "../browser/arena.ts";
import { LISTING, withSharedList } from "../browser/shared-list.ts";
import { interleave, peersOf, quantile, type Result, result, summarise } from "../statistics.ts";

const EDITS = 80;
const BETWEEN_EDITS_MS = 100;

/** One device edits at a steady rate, waiting for nothing. Each edit is timed until the other shows it. */
function flowOnce(arena: Arena, name: string): Promise<number[]> {
  return withSharedList(arena, name, async ({ tapped, nextEdit, arrival }) => {
    const edits = Array.from({ length: EDITS }, nextEdit);
    const tappedAt = await tapped.evaluate(
      async ([notes, intervalMs]) => {
        const contestant = await driver;
        return Promise.all(
          notes.map(async (note, index) => {
            await new Promise((resolve) => setTimeout(resolve, index * intervalMs));
            const at = contestant.now();
            await contestant.edit?.(note);
            return at;
          }),
        );
      },
      [edits, BETWEEN_EDITS_MS] as const,
    );
    const arrivals = await Promise.all(edits.map(arrival));
    return arrivals.map(({ laidOut }, index) => laidOut - (tappedAt[index] as number));
  });
}

export function flow(): Promise<Result> {
  return inArena(async (arena) => {
    const samples = await interleave(LISTING, 1, (name) => flowOnce(arena, name));
    const peers = Object.values(peersOf(samples));
    const p95 = (times: number[]): number => quantile(times, 0.95);
    return result(p95(samples.ours), Math.min(...peers.map(p95)), "ms at p95", summarise(samples, "ms"));
  });
}
