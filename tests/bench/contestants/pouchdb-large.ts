import PouchDB from "pouchdb-browser";
import { JOBS_SHOWN } from "../apps/jobs.ts";
import { enterLarge } from "./large-contestant.ts";

enterLarge(async () => {
  const db = new PouchDB("jobs");
  const read = async (options = {}) =>
    (await db.allDocs({ include_docs: true, ...options })).rows.map(({ doc }) => doc);
  return {
    download: (batch_size) =>
      db.replicate.from(new PouchDB(`${location.origin}/couch/db`, { skip_setup: true }), { batch_size }),
    // A document's id begins with its due time.
    readFirst: () => read({ limit: JOBS_SHOWN }),
    readAll: read,
  };
});
