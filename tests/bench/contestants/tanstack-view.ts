import { BTreeIndex, createCollection, createLiveQueryCollection, eq } from "@tanstack/db";
import { JOBS_SHOWN } from "../apps/jobs.ts";
import { enterView } from "./view-contestant.ts";

enterView(async (show) => {
  const { documents } = await (await fetch("/rxdb/pull?after=0")).json();
  let store: (type: "insert" | "update", rows: unknown[]) => void;
  const jobs = createCollection({
    id: "jobs",
    getKey: ({ id }) => id,
    startSync: true,
    // By code unit, as ours compares. Its default is the locale's order, which is slower.
    defaultStringCollation: { stringSort: "lexical" },
    sync: {
      sync({ begin, write, commit, markReady }) {
        store = (type, rows) => {
          begin();
          for (const value of rows) write({ type, value });
          commit();
        };
        store(
          "insert",
          documents.map(({ _deleted, ...job }) => job),
        );
        markReady();
      },
    },
    // A timer stands for the server, so that no request is in the time measured.
    async onUpdate({ transaction }) {
      await new Promise((resolve) => setTimeout(resolve, 5));
      store("update", [transaction.mutations[0].modified]);
    },
  });
  jobs.createIndex((job) => job.due, { indexType: BTreeIndex });
  jobs.createIndex((job) => job.status, { indexType: BTreeIndex });

  const view = createLiveQueryCollection((query) =>
    query
      .from({ job: jobs })
      .where(({ job }) => eq(job.status, "open"))
      .orderBy(({ job }) => job.due)
      .limit(JOBS_SHOWN),
  );
  view.subscribeChanges(() => show(view.toArray));
  await view.preload();
  return {
    edit: (edit) => jobs.update(edit.id, (draft) => void Object.assign(draft, edit)).isPersisted.promise,
  };
});
