import { createRxDatabase } from "rxdb/plugins/core";
import { replicateRxCollection } from "rxdb/plugins/replication";
import { getRxStorageDexie } from "rxdb/plugins/storage-dexie";
import { JOBS_SHOWN } from "../apps/jobs.ts";
import { enterLarge, hasScreen } from "./large-contestant.ts";

const schema = {
  version: 0,
  primaryKey: "id",
  type: "object",
  properties: {
    id: { type: "string", maxLength: 11 },
    title: { type: "string" },
    status: { type: "string" },
    due: { type: "string", maxLength: 24 },
  },
  required: ["id", "title", "status", "due"],
  indexes: hasScreen ? ["due"] : [],
};

enterLarge(async () => {
  const db = await createRxDatabase({ name: "jobs", storage: getRxStorageDexie() });
  const { jobs: collection } = await db.addCollections({ jobs: { schema } });
  const handler = async (checkpoint, limit) =>
    (await fetch(`/rxdb/pull?after=${checkpoint?.number ?? 0}&limit=${limit}`)).json();
  return {
    download: (batchSize) =>
      replicateRxCollection({
        collection,
        replicationIdentifier: "jobs",
        waitForLeadership: false,
        pull: { batchSize, handler },
      }).awaitInitialReplication(),
    readFirst: () =>
      collection.find({ selector: {}, sort: [{ due: "asc" }], index: ["due"], limit: JOBS_SHOWN }).exec(),
    readAll: () => collection.find().exec(),
  };
});
