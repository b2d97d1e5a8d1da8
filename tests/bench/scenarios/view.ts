import type { Page } from "@playwright/test";
import { byDue, isOpen, JOBS_SHOWN, type Job, textOf } from "../apps/jobs.ts";
import { inLargeArena } from "../browser/large-arena.ts";
import type { JobEdit, ViewDriver } from "../contestants/view-contestant.ts";
import { median, type Result, result, type Samples, summarise } from "../statistics.ts";

declare const driver: Promise<ViewDriver>;

const ROUNDS = 60;

/** A time between those of two listed jobs. Each round has another place. */
function dueAmong(open: Job[], round: number): string {
  const [before, after] = open.slice((round * 7) % 40);
  return new Date((Date.parse(before.due) + Date.parse(after.due)) / 2).toISOString();
}

/** Each makes an edit from the open jobs, in order. */
const EDITS: Record<string, (open: Job[], round: number) => JobEdit> = {
  "a row enters": (open, round) => ({ ...open[1000 + round * 800], due: dueAmong(open, round) }),
  "a row moves within": (open, round) => ({ ...open[45], due: dueAmong(open, round + 20) }),
  "a row leaves": (open, round) => ({ ...open[round % JOBS_SHOWN], status: "done" }),
};

async function timeEdits(pages: Record<string, Page>, jobs: Job[]): Promise<Samples> {
  const samples: Samples = {};
  let open = jobs.filter(isOpen).sort(byDue);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [kind, makeEdit] of Object.entries(EDITS)) {
      const { id, status, due } = makeEdit(open, round);
      const edit = { id, status, due };
      open = open
        .map((job) => (job.id === id ? { ...job, ...edit } : job))
        .filter(isOpen)
        .sort(byDue);
      for (const [name, page] of Object.entries(pages)) {
        const { ms, shown } = await page.evaluate(async (edit) => (await driver).timeEdit(edit), edit);
        if (shown !== textOf(open.slice(0, JOBS_SHOWN))) throw new Error(`${name} is wrong after ${kind}.`);
        samples[`${name}, ${kind}`] ??= [];
        samples[`${name}, ${kind}`].push(ms);
      }
    }
  }
  return samples;
}

/** The figure is that of the kind of edit in which ours does worst. */
export function view(): Promise<Result> {
  return inLargeArena(100_000, async ({ devices, bout }, jobs) => {
    const withPage = <T>(name: string, device: 0 | 1, run: (page: Page) => Promise<T>): Promise<T> =>
      bout(`${name}-view`, async ({ open }) => run(await open(devices[device], true)), 0);
    const samples = await withPage("ours", 0, (ours) =>
      withPage("tanstack", 1, (tanstack) => timeEdits({ ours, tanstack }, jobs)),
    );
    const [worst] = Object.keys(EDITS)
      .map((kind) => ({ ours: median(samples[`ours, ${kind}`]), peer: median(samples[`tanstack, ${kind}`]) }))
      .sort((a, b) => b.ours / b.peer - a.ours / a.peer);
    return result(worst.ours, worst.peer, "ms", summarise(samples, "ms"));
  });
}
