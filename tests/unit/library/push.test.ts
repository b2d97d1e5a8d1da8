import { expect, test } from "vitest";
import * as m from "../../../shared/library/messages.ts";
import { PUSH_ROUTES } from "../../../shared/library/push-routes.ts";
import { freshDatabase, onEachDatabase } from "../../support/database.ts";
import { openNode } from "./http-library.ts";
import { startPushing, TITLES } from "./push-library.ts";

const REFUSED = m.RenewMyLoan({ loanId: "none", barcode: "Emma", dueOn: "2031-05-01" });

onEachDatabase((fresh) => {
  test("reminders wait for the morning and come as one, once from two nodes, without a book that is back", async () => {
    const database = await fresh();
    const { config, desk, join, switchOn, settle, lend } = await startPushing(database);
    (await openNode(database, config)).server.start();
    const [phone, other] = [await switchOn(await join("ann")), await switchOn(await join("ben"))];
    await lend("ann", ...TITLES);
    await settle("03-22T00:00");
    await desk.send(m.CheckIn({ barcode: "Dracula" }));
    await settle("03-22T07:59");
    expect(phone.posts).toBe(0);

    await settle("03-22T08:00");
    const { body, ...rest } = await phone.next();
    expect(rest).toEqual({ user: "ann", kind: "due-soon", title: "2 books are due back soon", path: "/" });
    expect(body.split("\n").sort()).toEqual([
      "“Emma” is due back on 24 March.",
      "“Walden” is due back on 24 March.",
    ]);

    await desk.send(m.CheckIn({ barcode: "Emma" }));
    await settle("03-25T00:00");
    await settle("03-25T08:00");
    expect(phone.titles()).toEqual(["2 books are due back soon", "A book is overdue"]);
    expect(other.posts).toBe(0);
  });

  test("refusals make one message, to the device that made them, unless it has shown them", async () => {
    const { join, signIn, switchOn, settle } = await startPushing(await fresh());
    const ann = await join("ann");
    const [phone, laptop] = [await switchOn(ann), await switchOn(await signIn("ann"))];
    // Neither a cancellation nor another member's claim on the device counts.
    expect(await laptop.send()).toMatchObject({ status: "rejected" });
    await (await join("ben")).send(m.LinkPushDevice({ id: phone.id }));
    for (let count = 0; count < 5; count++) await phone.send(REFUSED);
    await settle("03-03T10:02");
    expect(phone.received.map(({ message }) => message)).toMatchObject([
      { kind: "refused", path: "/changes" },
    ]);

    await phone.send(REFUSED);
    await settle();
    await ann.succeed(PUSH_ROUTES.seen, {});
    await settle("03-03T10:04");
    expect([phone.posts, laptop.posts]).toEqual([1, 0]);
  });
});

test("a hold is pushed once it is at the desk, and not if it is cancelled before the morning", async () => {
  const { desk, join, switchOn, settle } = await startPushing(await freshDatabase("SQLite"));
  const phone = await switchOn(await join("ann"));
  async function hold(id) {
    await phone.send(m.AddBookToQueue({ book: { id, title: id, author: "" } }));
    await settle();
    return (await desk.ask(m.Holds)).find(({ bookId }) => bookId === id);
  }
  const [emma, walden] = [await hold("Emma"), await hold("Walden")];
  expect(phone.posts).toBe(0);
  await desk.send(m.PickHold({ id: emma.id }));
  expect(await phone.next()).toMatchObject({
    title: "A book is ready to collect",
    body: expect.stringMatching(/^“Emma” is waiting at the desk/),
  });

  await settle();
  await settle("03-03T22:00");
  await desk.send(m.PickHold({ id: walden.id }));
  await settle();
  await desk.send(m.CancelHold({ id: walden.id }));
  await settle("03-04T08:00");
  expect(phone.posts).toBe(1);
});

test("each device fares alone: one that is gone is dropped, and an outage is retried, then given up quietly", async () => {
  const library = await startPushing(await freshDatabase("SQLite"));
  const { node, failures, join, signIn, switchOn, settle, lend, subscribed } = library;
  await join("ann");
  const devices = [];
  for (const status of [201, 404, 410, 429, 503, 400]) {
    const device = await switchOn(await signIn("ann"));
    const headers = status === 429 ? { "retry-after": "600" } : {};
    if (status !== 201) device.intercept = (response) => response.writeHead(status, headers).end();
    devices.push(device);
  }
  const posts = () => devices.map((device) => device.posts);
  await lend("ann", "Emma");
  await settle("03-22T09:00");
  expect(posts()).toEqual([1, 1, 1, 1, 1, 1]);
  expect(await subscribed()).toHaveLength(4);

  await settle("03-22T09:09");
  expect(posts()).toEqual([1, 1, 1, 1, 2, 1]);
  devices[3].intercept = undefined;
  for (const time of ["22T09:15", "22T10:00", "22T13:00", "22T20:00", "23T09:00", "24T20:00"]) {
    await settle(`03-${time}`);
  }
  expect(posts()).toEqual([1, 1, 1, 2, 7, 1]);
  expect(devices[3].titles()).toEqual(["A book is due back soon"]);
  expect((await node.server.stats()).errorQueue).toBe(0);
  expect(await node.db.selectFrom("push_queue").selectAll().execute()).toEqual([]);
  expect(failures.at(-1)).toEqual({
    reason: expect.stringMatching(/^[\d.:]+ answered 503$/),
    willRetry: false,
  });
});
