import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import { expect, onTestFinished, vi } from "vitest";
import * as m from "../../../shared/library/messages.ts";
import { PUSH_ROUTES } from "../../../shared/library/push-routes.ts";
import { addTitles } from "../../../sync-server/library/features/catalogue/add-titles.ts";
import { startPushService } from "../../support/push-service-mock.ts";
import { openNode } from "./http-library.ts";

export const TITLES = ["Emma", "Dracula", "Walden"];

/** A real library, running at ten in the morning of 3 March, which may post to the mock alone. */
export async function startPushing(database, more = {}) {
  vi.setSystemTime("2031-03-03T10:00+09:00");
  onTestFinished(() => void vi.useRealTimers());
  const service = await startPushService();
  onTestFinished(service.close);
  const failures = [];
  const push = {
    knownServices: false,
    origins: [service.url],
    subject: "mailto:desk@example.org",
    onFailure: (failure) => failures.push(failure),
  };
  const config = { demo: false, push, bus: { settings: { checkIntervalMs: 20 } }, ...more };
  const node = await openNode(database, config);
  await node.server.transact(async (work) => {
    await work.session.settings.change({ timeZone: "Asia/Tokyo", signUpOpen: true });
    await addTitles(
      work,
      TITLES.map((title) => ({ id: title, title, author: "", barcodes: [title] })),
    );
  });
  node.server.start();

  const { join, signIn } = node;

  /** Does what the app does. The device's `send` is from the client that it has linked. */
  async function switchOn(visitor) {
    const { publicKey } = await visitor.succeed(PUSH_ROUTES.check, {});
    const device = service.subscribe(publicKey);
    const { id } = await visitor.succeed(PUSH_ROUTES.subscribe, {
      user: visitor.id,
      subscription: device.json,
    });
    const client = randomUUID();
    let sequence = 0;
    async function send(...commands) {
      const batches = [{ id: randomUUID(), sequence: ++sequence, sentAt: Date.now(), commands }];
      return (await visitor.bus("send", { client, batches })).body.outcomes[0].outcome;
    }
    await send(m.LinkPushDevice({ id }));
    return Object.assign(device, {
      id,
      send,
      titles: () => device.received.map(({ message }) => message.title),
    });
  }

  /** Moves the clock to a time in the library, if one is given, and waits for all that is then due. */
  async function settle(time?) {
    await node.push.idle();
    if (time) vi.setSystemTime(`2031-${time}+09:00`);
    const busy = sql`select message from bus_deferred where due_at <= ${Date.now()} or tries > 0`;
    await expect
      .poll(async () => (await busy.execute(node.db)).rows, { interval: 10, timeout: 30_000 })
      .toEqual([]);
  }

  const desk = await join("lib", "librarian");
  /** They are due on 24 March. */
  async function lend(memberId, ...barcodes) {
    const dueOn = "2031-03-24";
    const loans = barcodes.map((barcode) => m.CheckOut({ loanId: randomUUID(), barcode, memberId, dueOn }));
    expect(await desk.send(...loans)).toMatchObject({ status: "accepted" });
  }

  const subscribed = async () =>
    (await node.db.selectFrom("push_subscriptions").select("member_id").orderBy("member_id").execute()).map(
      (row) => row.member_id,
    );
  return { node, config, service, failures, desk, join, signIn, switchOn, settle, lend, subscribed };
}
