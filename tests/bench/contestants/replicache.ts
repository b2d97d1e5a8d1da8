import { Replicache, type WriteTransaction } from "replicache";
import type { Note } from "../apps/notes.ts";
import { enter, listenTo, userId } from "./contestant.ts";

enter(async () => {
  const name = userId();
  const replicache = new Replicache({
    name,
    pushDelay: 0,
    mutators: {
      put: (transaction: WriteTransaction, note: Note) => transaction.set(note.id, note),
      async putAll(transaction: WriteTransaction, notes: Note[]) {
        for (const note of notes) await transaction.set(note.id, note);
      },
    },
  });
  const aim = (): void => {
    replicache.pushURL = "/replicache/push";
    replicache.pullURL = "/replicache/pull";
  };

  // It acknowledges from memory, and stores when the browser is idle. It then tells other tabs.
  const group = await replicache.clientGroupID;
  const persisted = new BroadcastChannel(`replicache-on-persist:${name}`);

  return {
    add: (note) => replicache.mutate.put(note),
    addAll: (notes) => replicache.mutate.putAll(notes),
    edit: (note) => replicache.mutate.put(note),
    countWaiting: () => replicache.query(async (transaction) => (await transaction.scan().toArray()).length),
    stored: () =>
      new Promise((resolve) => {
        persisted.onmessage = ({ data }) => data.clientGroupID === group && resolve(undefined);
      }),
    async drain() {
      aim();
      await replicache.push({ now: true });
      // Only a pull confirms a mutation.
      await replicache.pull({ now: true });
      if ((await replicache.experimentalPendingMutations()).length) throw new Error("Mutations are left.");
    },
    async connect() {
      aim();
      await Promise.all([
        replicache.pull({ now: true }),
        listenTo("/replicache/poke", () => replicache.pull({ now: true })),
      ]);
      await replicache.push({ now: true });
    },
    // Its documentation names this as faster than `subscribe`.
    watch(show) {
      const notes = new Map<string, Note>();
      replicache.experimentalWatch(
        (changes) => {
          for (const change of changes)
            if (change.op !== "del") notes.set(change.key, change.newValue as Note);
          show([...notes.values()]);
        },
        { initialValuesInFirstDiff: true },
      );
    },
  };
});
