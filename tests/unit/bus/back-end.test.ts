import "fake-indexeddb/auto";
import { beforeEach, expect, onTestFinished, test } from "vitest";
import { openBackEnd, STORE_IS_TAKEN } from "../../../web/bus/back-end.ts";
import { openIndexedDb } from "../../../web/bus/storage/indexed-db.ts";

beforeEach(() => {
  globalThis.indexedDB = new IDBFactory();
});

function open(options, messageNames?) {
  const backEnd = openBackEnd(options, messageNames);
  onTestFinished(() => backEnd.close());
  return backEnd;
}

/** As a page of its own would open it, which knows of no other bus. */
function storeOf(options) {
  const backEnd = openBackEnd(options);
  backEnd.close();
  const store = openIndexedDb(backEnd);
  onTestFinished(() => store.close());
  return {
    read: () => store.read((reader) => reader.get("state", 0)),
    save: (device) =>
      store.write(async (writer) => writer.put("state", 0, { ...(await writer.get("state", 0)), device })),
  };
}

test("a bus with no options has the names that release 0.1.0 stored and posted", () => {
  expect(open({})).toMatchObject({ database: "alexandria-sync", channel: "alexandria-sync" });
});

test.each([
  [undefined, "/bus/v1/send"],
  ["/", "/bus/v1/send"],
  ["/billing/", "/billing/bus/v1/send"],
  ["https://api.example", "https://api.example/bus/v1/send"],
])("with the url %s, a send goes to %s", async (url, expected) => {
  expect(await open({ url, fetch: async (asked) => asked }).fetch("/bus/v1/send", {})).toBe(expected);
});

test.each(["billing", "./billing", "api.example", "/billing?x=1", "/a b", "/bus/v1/"])(
  "the url %s is refused",
  (url) => expect(() => open({ url })).toThrow('url must start with "/" or "http"'),
);

test.each(["", "a b", "a/b"])("the name %j is refused", (name) => {
  expect(() => open({ name })).toThrow("cannot name a bus");
});

test("in one page, two buses that would share a store are refused, until the first has closed", () => {
  const first = open({});
  expect(() => open({ url: "/billing" })).toThrow(STORE_IS_TAKEN);
  open({ name: "billing", url: "/billing" });
  expect(() => open({ name: "billing", url: "/other" })).toThrow(STORE_IS_TAKEN);
  first.close();
  expect(open({ url: "/billing" }).channel).not.toBe(first.channel);
});

test("in one page, a second fetch is refused for another app's messages, and allowed for the same app's", () => {
  const under = (path) => (url, init) => fetch(path + url, init);
  const toTasks = under("/tasks");
  open({ fetch: toTasks }, ["AddTask"]);
  expect(() => open({ fetch: under("/billing") }, ["AddInvoice"])).toThrow(STORE_IS_TAKEN);
  open({ fetch: toTasks }, ["AddProject", "AddTask"]);
  open({ fetch: under("/tasks") }, ["AddTask"]);
  open({ fetch: under("/tasks"), name: "alexandria-sync" }, ["AddNote"]);
});

test.each([
  ["", "/billing"],
  ["/billing", ""],
])("a store that an unnamed bus at %j has written is closed to one at %j", async (url, otherUrl) => {
  await storeOf({ url }).save("first");
  await expect(storeOf({ url: otherUrl }).read()).rejects.toThrow(STORE_IS_TAKEN);
  await expect(storeOf({ url: otherUrl }).save("second")).rejects.toThrow(STORE_IS_TAKEN);
  expect(await storeOf({ url }).read()).toMatchObject({ device: "first" });
});

test("a named bus has a store of its own, which it keeps when its url changes", async () => {
  await storeOf({}).save("unnamed");
  await storeOf({ name: "billing", url: "/old" }).save("billing");
  expect(await storeOf({ name: "billing", url: "/new" }).read()).toMatchObject({ device: "billing" });
  expect(await storeOf({ name: "alexandria-sync", url: "/new" }).read()).toMatchObject({ device: "unnamed" });
});
