import { createElement, useLayoutEffect } from "react";
import { createRoot } from "react-dom/client";
import { expect, onTestFinished, test, vi } from "vitest";
import { guardLog } from "../../../web/bus/debug-log.ts";
import { BusProvider, useClient, useEvent } from "../../../web/bus/react/index.ts";
import { AddNote, Announced } from "./notes-app.ts";
import { startRig } from "./rig.ts";

test.each([[""], ["x".repeat(201)], ["a\0b"], ["\ud800"], [17]])(
  "setUser refuses an id that no server could take, and the last user stays (%#)",
  async (id) => {
    const { phone, notes } = await startRig();
    await expect(phone.client.setUser(id)).rejects.toThrow("A user's id has 1 to 200 characters");
    await phone.send(AddNote("still ann's"));
    expect(await notes()).toEqual(["still ann's"]);
  },
);

test("async listeners and an async log that reject are shown in the console, and stop nothing", async () => {
  const shown = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => shown.mockRestore());
  const failing = (name) => async () => Promise.reject(name);
  const { addDevice, transact, settle, notes } = await startRig();
  const laptop = await addDevice({ log: guardLog(failing("log")) });
  laptop.client.status.subscribe(failing("status"));
  laptop.client.subscribe(Announced, failing("event"));
  laptop.client.subscribe(Announced, () => {}, { topic: "staff", onGap: failing("gap") });
  await settle();
  await transact(({ sendTo }) => sendTo("ann", Announced(1)));
  await laptop.send(AddNote("sent"));
  expect(new Set(shown.mock.calls.flat())).toEqual(new Set(["log", "status", "event", "gap"]));
  expect(await notes()).toEqual(["sent"]);
});

test.each([
  ["throws", () => JSON.parse("{"), "rejected"],
  ["is async", async () => ({ trace: "1" }), "rejected"],
  ["returns a Proxy", () => new Proxy({ trace: "1" }, {}), "fulfilled"],
])("an onSend that %s does not harm the batch sent beside its own", async (_, odd, status) => {
  const { phone, settle, notes } = await startRig();
  const onSend = ([{ input }]) => (input === "odd" ? odd() : undefined);
  const { client } = phone.device.profile.openTab(undefined, onSend);
  await settle();
  const sends = await Promise.allSettled([client.send(AddNote("odd")), client.send(AddNote("plain"))]);
  await settle();
  expect(sends).toMatchObject([{ status }, { status: "fulfilled" }]);
  expect(await notes()).toContain("plain");
});

test.each([
  ["a Proxy", new Proxy({}, {})],
  ["a function", () => {}],
  ["a promise", Promise.resolve()],
])("the test kit's store and its link to the worker refuse %s, as a browser's do", async (_, value) => {
  const { phone } = await startRig();
  const write = phone.disk.connect().write(async (writer) => writer.put("data", "key", [{ value }]));
  await expect(write).rejects.toMatchObject({ name: "DataCloneError" });
  await expect(phone.client.dismiss(value)).rejects.toMatchObject({ name: "DataCloneError" });
});

/** Gets an event as each render commits, before any passive effect has run. */
function Screen({ listener }) {
  const client = useClient();
  useEvent(Announced, listener);
  useLayoutEffect(() => void client.deliver?.(1));
  return null;
}

test("an event that comes just after a render goes to that render's listener", async () => {
  vi.stubGlobal("window", { HTMLIFrameElement: class {} });
  onTestFinished(() => vi.unstubAllGlobals());
  const heardBy = [];
  const client = {
    subscribe(_, listener) {
      client.deliver = listener;
    },
  };
  // Nothing is drawn, so this much of an element will do.
  const root = createRoot({ nodeType: 1, tagName: "div", addEventListener() {}, ownerDocument: null });
  const render = (name) =>
    root.render(
      createElement(BusProvider, { client }, createElement(Screen, { listener: () => heardBy.push(name) })),
    );
  render("first");
  await vi.waitUntil(() => client.deliver);
  render("second");
  await vi.waitUntil(() => heardBy.length);
  expect(heardBy).toEqual(["second"]);
});
