import { createCollection } from "@tanstack/db";
import { IndexedDBAdapter, startOfflineExecutor } from "@tanstack/offline-transactions";
import type { Note } from "../apps/notes.ts";
import { enter, post } from "./contestant.ts";

enter(async () => {
  const notes = createCollection({
    id: "notes",
    getKey: ({ id }) => id,
    startSync: true,
    sync: { sync: ({ markReady }) => markReady() },
  });

  // `commit` resolves only when the server has answered, so the adapter says when a note is stored.
  const onStored = new Map<string, () => void>();
  class Storage extends IndexedDBAdapter {
    override async set(key: string, value: string): Promise<void> {
      await super.set(key, value);
      onStored.get(key.replace("tx:", ""))?.();
    }
  }

  let online = false;
  const listeners = new Set<() => void>();
  const notifyOnline = (): void => {
    for (const listener of listeners) listener();
  };
  const executor = startOfflineExecutor({
    collections: { notes },
    storage: new Storage(),
    mutationFns: { add: ({ transaction }) => post("/plain/notes", transaction.mutations[0].modified) },
    onlineDetector: {
      isOnline: () => online,
      notifyOnline,
      subscribe: (listener) => listeners.add(listener) && (() => listeners.delete(listener)),
      dispose: () => listeners.clear(),
    },
  });
  await executor.waitForInit();

  const commits: Promise<unknown>[] = [];
  const insert = (added: Note | Note[]): Promise<void> =>
    new Promise((resolve) => {
      const transaction = executor.createOfflineTransaction({ mutationFnName: "add", autoCommit: false });
      transaction.mutate(() => notes.insert(added));
      onStored.set(transaction.id, resolve);
      commits.push(transaction.commit());
    });

  return {
    add: insert,
    addAll: insert,
    countWaiting: async () => (await executor.peekOutbox()).flatMap(({ mutations }) => mutations).length,
    drain() {
      online = true;
      notifyOnline();
      return Promise.all(commits);
    },
  };
});
