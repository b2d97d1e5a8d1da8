import { type Job, textOf } from "../apps/jobs.ts";

export type JobEdit = Omit<Job, "title">;

/** One library, with every job in memory and a live list of the open ones that are due first. */
export interface ViewContestant {
  /** Edits a job as a user does, so that it shows at once. Resolves when the edit is confirmed. */
  edit(edit: JobEdit): Promise<unknown>;
}

export interface ViewDriver {
  /** Gives the time until the list's subscriber had the new rows, and those rows. */
  timeEdit(edit: JobEdit): Promise<{ ms: number; shown: string }>;
}

const REST_MS = 20;

export function enterView(open: (show: (jobs: readonly Job[]) => void) => Promise<ViewContestant>): void {
  let updates: { at: number; jobs: readonly Job[] }[] = [];
  const driver = open((jobs) => updates.push({ at: performance.now(), jobs })).then(
    (contestant): ViewDriver => ({
      async timeEdit(edit) {
        await new Promise((resolve) => setTimeout(resolve, REST_MS));
        updates = [];
        const start = performance.now();
        await contestant.edit(edit);
        const shown = textOf(updates.at(-1)?.jobs ?? []);
        const first = updates.find(({ jobs }) => textOf(jobs) === shown);
        return { ms: Number(first?.at) - start, shown };
      },
    }),
  );
  Object.assign(globalThis, { driver });
}
