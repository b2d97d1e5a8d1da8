import { expect, test } from "vitest";
import { controlsOf } from "../../../web/bus/client/controls.ts";
import { AddNote, Anything, MyNotes, Padding, Price } from "./notes-app.ts";
import { startRig } from "./rig.ts";

/** 48 kbit/s. */
const BYTES_PER_SECOND = 6000;
const LARGE = Padding({ id: 1, length: 1_100_000 });
const LARGE_TAKES_MS = 190_000;

/** A rig whose phone has a slow link. `link.stallsAfter` bytes, an answer goes silent. */
async function startSlowRig({ hasBody = true } = {}) {
  const rig = await startRig();
  const { device, network } = rig.phone;
  const link = { sent: 0, received: 0, stallsAfter: Number.POSITIVE_INFINITY };

  function carry(bytes, signal) {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      signal.onabort = () => reject(signal.reason);
      if (bytes < Number.POSITIVE_INFINITY)
        rig.world.scheduler.after(bytes / (BYTES_PER_SECOND / 1000), resolve);
    });
  }

  device.fetch = async (url, init) => {
    link.sent += init.body.length;
    await carry(init.body.length, init.signal);
    const answer = await network.fetch(url, init);
    const bytes = Buffer.from(await answer.text());
    let offset = 0;
    async function pull(stream) {
      const chunk = bytes.subarray(offset, offset + BYTES_PER_SECOND);
      await carry(offset < link.stallsAfter ? chunk.length : Number.POSITIVE_INFINITY, init.signal);
      offset += chunk.length;
      link.received += chunk.length;
      stream.enqueue(chunk);
      if (offset === bytes.length) stream.close();
    }
    const response = new Response(new ReadableStream({ pull }), answer);
    const { status, ok, headers } = response;
    return hasBody ? response : { status, ok, headers, text: () => response.text() };
  };
  const show = (query) => {
    const live = rig.phone.client.query(query);
    live.subscribe(() => {});
    return live;
  };
  return { ...rig, link, show };
}

test.each([
  ["", true],
  [", through a fetch whose responses have no body to read", false],
])("1.1 MB comes down at 48 kbit/s in one go, with a small query beside it%s", async (_, hasBody) => {
  const { pass, link, show } = await startSlowRig({ hasBody });
  const [large, small] = [show(LARGE), show(MyNotes())];
  await pass(LARGE_TAKES_MS);
  expect([large.get().data?.length, small.get().data]).toEqual([1_100_000, []]);
  expect(link.received).toBeLessThan(1_110_000);
});

test("1.1 MB goes up at 48 kbit/s in one go", async () => {
  const { phone, pass, link } = await startSlowRig();
  phone.goOffline();
  for (let count = 0; count < 11; count++) await phone.client.send(Anything("x".repeat(100_000)));
  await pass(0);
  link.sent = 0;
  phone.device.setOnline(true);
  await pass(LARGE_TAKES_MS);
  expect(phone.client.status.get()).toMatchObject({ waiting: 0, problems: 0 });
  expect(link.sent).toBeLessThan(1_110_000);
});

test("a download is not cut by new screens or heartbeats, and their queries do not wait for it", async () => {
  const { phone, addDevice, pass, link, show } = await startSlowRig();
  const notes = show(MyNotes());
  await pass(1000);
  // The large response comes to a poll that was being held.
  await (await addDevice()).client.send(AddNote("x".repeat(200_000)));
  for (let id = 0; id < 7; id++) {
    await pass(4000);
    const small = show(Padding({ id, length: 1 }));
    controlsOf.get(phone.client).beat("anew");
    await pass(1000);
    expect(small.get().data).toBe("x");
  }
  expect(notes.get().data).toHaveLength(1);
  expect(link.received).toBeLessThan(210_000);
});

test("a download that goes silent is given up, and asked for again", async () => {
  const { phone, pass, link, show } = await startSlowRig();
  link.stallsAfter = 120_000;
  const large = show(Padding({ id: 1, length: 150_000 }));
  await pass(29_000);
  expect(phone.client.status.get().connection).toBe("online");
  link.stallsAfter = Number.POSITIVE_INFINITY;
  await pass(30_000);
  expect(large.get().data).toHaveLength(150_000);
});

test("characters that are split between chunks arrive whole", async () => {
  const { phone, pass, show } = await startSlowRig();
  const text = "é語😀".repeat(5000);
  const notes = show(MyNotes());
  await phone.client.send(AddNote(text));
  await pass(60_000);
  expect(notes.get().confirmed).toEqual([text]);
});

test.each([
  ["throws", () => JSON.parse("{")],
  ["gives no response", async () => undefined],
  ["hangs, and ignores its signal", () => new Promise(() => {})],
  ["gives a body that hangs, and ignores its signal", async () => new Response(new ReadableStream())],
])("an app's fetch that %s costs only that request", async (_, badFetch) => {
  const { phone, pass, notes } = await startRig();
  const { fetch } = phone.device;
  phone.device.fetch = badFetch;
  const price = phone.client.query(Price());
  price.subscribe(() => {});
  await phone.client.send(AddNote("kept"));
  await pass(1000);
  phone.device.fetch = fetch;
  await pass(45_000);
  expect([await notes(), price.get().data]).toEqual([["kept"], 5]);
});

test("a send that begins as the network returns is not started again when the poll gets through", async () => {
  const { phone, pass } = await startRig();
  phone.goOffline();
  await phone.client.send(Anything("x".repeat(250_000)));
  await pass(15_000);
  phone.intercept(({ path }) => path === "send" && { lose: "response", silently: true });
  phone.sends.length = 0;
  phone.device.setOnline(true);
  await pass(1000);
  expect([phone.client.status.get().connection, phone.sends.length]).toEqual(["online", 1]);
});

test("a query with a maxAge is renewed during a long download", async () => {
  const { pass, show } = await startSlowRig();
  const price = show(Price());
  await pass(1000);
  const large = show(LARGE);
  await pass(100_000);
  expect([large.get().data, price.get().data]).toEqual([undefined, 5]);
});

test.each([
  ["before", 0],
  ["after", 15_000],
])(
  "a large send into a dead link, %s the polls fail, starts again when they pass",
  async (_, sentAfterMs) => {
    const { phone, pass } = await startRig();
    phone.intercept(() => ({ lose: "request", silently: true }));
    controlsOf.get(phone.client).beat("anew");
    await pass(sentAfterMs);
    await phone.client.send(Anything("x".repeat(250_000)));
    await pass(15_000 - sentAfterMs);
    expect(phone.client.status.get().connection).toBe("offline");
    phone.intercept(() => {});
    await pass(25_000);
    expect(phone.client.status.get()).toMatchObject({ connection: "online", waiting: 0 });
  },
);
