import { expect, test, vi } from "vitest";
import { ACCOUNT_ROUTES } from "../../../shared/library/accounts.ts";
import { PUSH_ROUTES } from "../../../shared/library/push-routes.ts";
import { backUp } from "../../../sync-server/library/backup/back-up.ts";
import { restore } from "../../../sync-server/library/backup/restore.ts";
import { MOST_DEVICES } from "../../../sync-server/library/features/push/subscriptions.ts";
import { openLibrary } from "../../../sync-server/library/host/open-library.ts";
import { freshDatabase, onEachDatabase } from "../../support/database.ts";
import { configOf, openNode, PASSWORD, tokenOf } from "./http-library.ts";
import { startPushing } from "./push-library.ts";

const check = (visitor, device) => visitor.succeed(PUSH_ROUTES.check, { endpoint: device.json.endpoint });

onEachDatabase((fresh) => {
  test("a subscription ends with its session: at sign-out, a reset, merging, erasing and expiry", async () => {
    const { node, desk, join, switchOn, settle, lend, subscribed } = await startPushing(await fresh());
    const [visitors, devices] = [{}, {}];
    for (const id of ["erased", "expired", "kept", "merged", "out", "reset"]) {
      visitors[id] = await join(id);
      devices[id] = await switchOn(visitors[id]);
    }
    await lend("out", "Emma");
    await lend("expired", "Walden");
    await lend("merged", "Dracula");
    await settle("03-22T00:00");

    await visitors.out.succeed(ACCOUNT_ROUTES.signOut, {});
    const link = await desk.succeed(ACCOUNT_ROUTES.createResetLink, { memberId: "reset" });
    await node.visitor().succeed(ACCOUNT_ROUTES.resetPassword, { token: tokenOf(link), password: PASSWORD });
    await desk.succeed(ACCOUNT_ROUTES.mergeMembers, { keptId: "kept", otherId: "merged" });
    await desk.succeed(ACCOUNT_ROUTES.eraseMember, { memberId: "erased" });
    const expiresAt = new Date(Date.now() + 1000).toISOString();
    await node.db.updateTable("auth_sessions").set({ expiresAt }).where("userId", "=", "expired").execute();
    await settle("03-22T08:00");
    await settle("03-25T08:00");
    expect(await subscribed()).toEqual(["kept"]);
    expect(Object.keys(devices).filter((id) => devices[id].posts > 0)).toEqual(["kept"]);
  });

  test("a session has one endpoint, an endpoint one member, and a member ten devices", async () => {
    const { join, signIn, switchOn, subscribed } = await startPushing(await fresh());
    const [ann, ben] = [await join("ann"), await join("ben")];
    const [rotated, shared] = [await switchOn(ann), await switchOn(ann)];
    expect((await check(ann, rotated)).device).toBeNull();
    expect((await check(ann, shared)).device).toEqual({ id: shared.id, isLinked: true });
    await ben.succeed(PUSH_ROUTES.subscribe, { user: "ben", subscription: shared.json });
    expect(await subscribed()).toEqual(["ben"]);
    expect((await check(ben, shared)).device).toMatchObject({ isLinked: false });

    const oldest = await switchOn(ann);
    for (let count = 0; count < MOST_DEVICES; count++) {
      vi.setSystemTime(Date.now() + 1000);
      await switchOn(await signIn("ann"));
    }
    expect(await subscribed()).toEqual([...Array(MOST_DEVICES).fill("ann"), "ben"]);
    expect((await check(ann, oldest)).device).toBeNull();
  });
});

test("a subscription that cannot work is refused with its cause, and an export holds no secret of a good one", async () => {
  const { service, join, switchOn, subscribed } = await startPushing(await freshDatabase("SQLite"));
  const ann = await join("ann");
  const { endpoint, keys } = service.subscribe("").json;
  for (const [subscription, field] of [
    [{ endpoint: "https://other.example/a", keys }, "subscription.endpoint"],
    [{ endpoint: `${endpoint}\0`, keys }, "subscription.endpoint"],
    [{ endpoint: endpoint + "a".repeat(2000), keys }, "subscription.endpoint"],
    [{ endpoint }, "subscription.keys"],
    [{ endpoint, keys: { ...keys, auth: "short" } }, "subscription.keys"],
    [{ endpoint, keys: { ...keys, p256dh: `B${"A".repeat(86)}` } }, "subscription.keys"],
  ]) {
    const answer = await ann.call(PUSH_ROUTES.subscribe, { user: "ann", subscription });
    expect(answer).toMatchObject({ status: 400, body: { error: { field } } });
  }
  expect(
    (await ann.call(PUSH_ROUTES.subscribe, { user: "lib", subscription: { endpoint, keys } })).status,
  ).toBe(401);
  expect(await subscribed()).toEqual([]);

  await switchOn(ann);
  const { notifiedDevices } = await ann.succeed(ACCOUNT_ROUTES.exportMember, { memberId: "ann" });
  expect(notifiedDevices).toEqual([
    { service: new URL(service.url).host, since: "2031-03-03T01:00:00.000Z" },
  ]);
});

test("a restore keeps the server's key, and the subscriptions as they are today", async () => {
  const database = await freshDatabase("SQLite");
  const { node, config, join, switchOn } = await startPushing(database);
  const [ann, ben] = [await join("ann"), await join("ben")];
  const switchedOff = await switchOn(ann);
  const location = configOf(database, { demo: false });
  const { file } = await backUp(location, location.dataDir);
  await ann.succeed(PUSH_ROUTES.unsubscribe, {});
  const switchedOn = await switchOn(ben);
  await node.close();

  await restore(location, file, { undo: false, openLibrary });
  const restored = await openNode(database, config);
  expect((await check(restored.visitor(ann), switchedOff)).device).toBeNull();
  expect(await check(restored.visitor(ben), switchedOn)).toEqual({
    publicKey: switchedOn.serverKey,
    device: { id: switchedOn.id, isLinked: true },
  });
  const other = await openNode(await freshDatabase("SQLite"), config);
  expect(await other.push.client.publicKey()).not.toBe(switchedOn.serverKey);
});
