import PouchDB from "pouchdb-browser";
import { enter } from "./contestant.ts";

enter(async () => {
  const db = new PouchDB("notes");
  const remote = new PouchDB(`${location.origin}/couch/db`, { skip_setup: true });
  await db.info();
  const shown = new Map();
  return {
    add: ({ id, text }) => db.put({ _id: id, id, text }),
    addAll: (notes) => db.bulkDocs(notes.map(({ id, text }) => ({ _id: id, id, text }))),
    edit: ({ id, text }) => db.put({ ...shown.get(id), text }),
    countWaiting: async () => (await db.info()).doc_count,
    drain: () => db.replicate.to(remote, { batch_size: 1000 }),
    connect: () =>
      new Promise((resolve) =>
        db.sync(remote, { live: true, retry: true, batch_size: 1000 }).once("paused", resolve),
      ),
    async watch(show) {
      const { rows, update_seq } = await db.allDocs({ include_docs: true, update_seq: true });
      for (const { id, doc } of rows) shown.set(id, doc);
      show([...shown.values()]);
      // It tells of a batch one document at a time, and the screen need follow only the last.
      let isDue = false;
      const showSoon = (): void => {
        if (isDue) return;
        isDue = true;
        setTimeout(() => {
          isDue = false;
          show([...shown.values()]);
        });
      };
      db.changes({ since: update_seq, live: true, include_docs: true }).on("change", ({ doc }) => {
        shown.set(doc.id, doc);
        showSoon();
      });
    },
  };
});
