// The simulation's store stands in for IndexedDB, so both must keep one contract.
import "fake-indexeddb/auto";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { Disk } from "../../../test-kit/world/memory-store.ts";
import { openBackEnd } from "../../../web/bus/back-end.ts";
import { openIndexedDb } from "../../../web/bus/storage/indexed-db.ts";

/** Each gives a function that opens another connection to one empty store. */
const KINDS = {
  IndexedDB() {
    globalThis.indexedDB = new IDBFactory();
    return () => {
      const store = openIndexedDb(openBackEnd({}));
      onTestFinished(() => store.close());
      return store;
    };
  },
  memory() {
    const disk = new Disk();
    return () => disk.connect();
  },
};

const fill = (store, table, keys) =>
  store.write(async (writer) => {
    for (const key of keys) writer.put(table, key, key);
  });
const all = (store, table) => store.read((reader) => reader.range(table));

describe.each(Object.entries(KINDS))("the store in %s", (_, create) => {
  test("a range is in key order, with its ends, and stays within its table", async () => {
    const store = create()();
    await fill(store, "log", [10, "b", 2, 0, "a", 9]);
    await fill(store, "log 2", [5]);
    const found = await store.read((reader) =>
      Promise.all([
        reader.range("log"),
        reader.range("log", 2, 9),
        reader.range("log", 3, undefined, 2),
        reader.get("log", "2"),
      ]),
    );
    expect(found).toEqual([[0, 2, 9, 10, "a", "b"], [2, 9], [9, 10], undefined]);
  });

  test("a write reads what it has written, and values are copied in and out", async () => {
    const store = create()();
    const value = { list: [1] };
    await store.write(async (writer) => {
      writer.put("state", 0, value);
      value.list.push(2);
      (await writer.get("state", 0)).list.push(3);
    });
    expect(await all(store, "state")).toEqual([{ list: [1] }]);
  });

  test("a write that throws leaves nothing, and the store goes on", async () => {
    const store = create()();
    await fill(store, "log", [1, 2]);
    const failing = store.write(async (writer) => {
      writer.clear();
      writer.put("log", 3, 3);
      await writer.get("log", 3);
      throw new Error("Halfway.");
    });
    await expect(failing).rejects.toThrow("Halfway.");
    expect(await all(store, "log")).toEqual([1, 2]);
  });

  test("writes from two connections do not interleave", async () => {
    const open = create();
    const stores = [open(), open()];
    const count = (store) =>
      store.write(async (writer) => writer.put("state", 0, ((await writer.get("state", 0)) ?? 0) + 1));
    await Promise.all(Array.from({ length: 20 }, (_, index) => count(stores[index % 2])));
    expect(await all(stores[0], "state")).toEqual([20]);
  });

  test("trimming stops at its key, and clearing empties every table", async () => {
    const store = create()();
    await fill(store, "log", [1, 2, 3]);
    await fill(store, "entry", ["a", "b"]);
    await store.write(async (writer) => {
      writer.trim("log", 2);
      writer.remove("entry", "a");
    });
    expect([await all(store, "log"), await all(store, "entry")]).toEqual([[3], ["b"]]);
    await store.write(async (writer) => writer.clear());
    expect([await all(store, "log"), await all(store, "entry")]).toEqual([[], []]);
  });
});

test("both stores give the same answers to any series of requests", async () => {
  const table = fc.constantFrom("log", "pages A", "pages AB");
  const number = fc.nat(6);
  const key = fc.oneof(number, fc.constantFrom("", "a", "B", "1"));
  const request = fc.oneof(
    { weight: 4, arbitrary: fc.tuple(fc.constant("put"), table, key, fc.nat()) },
    fc.tuple(fc.constantFrom("get", "remove"), table, key),
    fc.tuple(fc.constant("trim"), table, fc.option(number, { nil: undefined })),
    fc.tuple(
      fc.constant("range"),
      table,
      fc.nat(3),
      fc.constantFrom(undefined, 3, 6),
      fc.constantFrom(undefined, 1, 2),
    ),
  );
  const answers = (create, requests) =>
    create()().write(async (writer) => {
      const found = [];
      for (const [method, ...args] of requests) {
        const result = writer[method](...args);
        if (method === "get" || method === "range") found.push(await result);
      }
      return [found, await writer.range("log"), await writer.range("pages A")];
    });
  await fc.assert(
    fc.asyncProperty(fc.array(request, { maxLength: 30, size: "max" }), async (requests) => {
      expect(await answers(KINDS.memory, requests)).toEqual(await answers(KINDS.IndexedDB, requests));
    }),
  );
});
