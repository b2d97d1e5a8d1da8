import { createRxDatabase } from "rxdb/plugins/core";
import { replicateRxCollection } from "rxdb/plugins/replication";
import { getRxStorageDexie } from "rxdb/plugins/storage-dexie";
import { Subject } from "rxjs";
import { enter, listenTo, post } from "./contestant.ts";

const schema = {
  version: 0,
  primaryKey: "id",
  type: "object",
  properties: { id: { type: "string", maxLength: 40 }, text: { type: "string" } },
  required: ["id", "text"],
};

enter(async () => {
  const db = await createRxDatabase({ name: "notes", storage: getRxStorageDexie() });
  const { notes: collection } = await db.addCollections({ notes: { schema } });
  const common = {
    collection,
    replicationIdentifier: "notes",
    waitForLeadership: false,
    push: { batchSize: 1000, handler: (rows) => post("/rxdb/push", rows) },
  };
  let shown = [];
  return {
    add: (note) => collection.insert(note),
    addAll: (notes) => collection.bulkInsert(notes),
    edit: ({ id, text }) => shown.find((note) => note.id === id).patch({ text }),
    countWaiting: () => collection.count().exec(),
    drain: () => replicateRxCollection(common).awaitInSync(),
    async connect() {
      const stream = new Subject();
      await listenTo("/rxdb/stream", (data) => stream.next(JSON.parse(data)));
      const handler = async (checkpoint, limit) =>
        (await fetch(`/rxdb/pull?after=${checkpoint?.number ?? 0}&limit=${limit}`)).json();
      await replicateRxCollection({
        ...common,
        pull: { batchSize: 1000, handler, stream$: stream },
      }).awaitInSync();
    },
    watch: (show) =>
      collection.find().$.subscribe((notes) => {
        shown = notes;
        show(notes);
      }),
  };
});
