import { setTimeout } from "node:timers/promises";
import type { Job } from "../apps/jobs.ts";
import type { Arena } from "../browser/arena.ts";
import { checkStored, download, inLargeArena } from "../browser/large-arena.ts";
import { againstFastest, interleave, type Result, type Samples } from "../statistics.ts";

/** These write a record or more for each row, and take many times as long. Each gets one try, up to the cap. */
const SLOW_PEERS = ["rxdb", "pouchdb"];
const CAP_MS = 20_000;

/** Gives `undefined` for a download that was stopped at the cap. */
function firstSyncOnce(
  { devices: [device], bout }: Arena,
  name: string,
  jobs: Job[],
): Promise<number | undefined> {
  return bout(`${name}-large`, async ({ open, proxy }) => {
    const page = await open(device, false);
    await page.waitForTimeout(500);
    const ms = await Promise.race([download(page, name), setTimeout(CAP_MS, undefined, { ref: false })]);
    proxy.setOnline(false);
    if (ms !== undefined) await checkStored(page, name, jobs);
    return ms;
  });
}

export function firstSync(): Promise<Result> {
  return inLargeArena(100_000, async (arena, jobs) => {
    const samples: Samples = await interleave(
      ["ours", "replicache"],
      5,
      async (name) => (await firstSyncOnce(arena, name, jobs)) ?? Number.POSITIVE_INFINITY,
    );
    const stopped: string[] = [];
    for (const name of SLOW_PEERS) {
      const ms = await firstSyncOnce(arena, name, jobs);
      if (ms === undefined) stopped.push(`${name}: over ${CAP_MS / 1000} s`);
      else samples[name] = [ms];
      // A browser goes on with the writes of a tab that has closed.
      await arena.devices[0].kill();
    }
    return againstFastest(samples, stopped);
  });
}
