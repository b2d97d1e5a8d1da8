import { expect, test } from "vitest";
import { FIRST_ACCESS } from "../../../shared/bus/protocol/wire.ts";
import { onEachDatabase } from "../../support/database.ts";
import { NEVER_DRAINS, startJobs, TWO_ORGS } from "./jobs-node.ts";

onEachDatabase((fresh) => {
  test("accessChanged wakes that user's polls, though they watch nothing, and is told once", async () => {
    const node = await startJobs(await fresh(), { before: TWO_ORGS });
    const [ann, bob] = [node.client("ann"), node.client("bob")];
    const held = ann.hold({ access: FIRST_ACCESS });
    await node.holds(1);
    await node.leave("ann", "a");
    const { access } = await held;
    expect(access).toEqual(expect.any(String));
    expect((await ann.poll({ access })).access).toBeUndefined();
    expect((await bob.poll({ access: FIRST_ACCESS })).access).toBeUndefined();
  });

  test.each([
    [
      "accessChanged with wipe",
      ({ server }) => server.transact(({ accessChanged }) => accessChanged("ann", { wipe: true })),
    ],
    ["eraseUser", ({ server }) => server.eraseUser("ann")],
  ])("after %s, the user's refused requests are told to wipe, and nobody else's", async (_, disable) => {
    const node = await startJobs(await fresh(), { before: TWO_ORGS });
    const [ann, bob] = [node.client("ann"), node.client("bob")];
    await bob.poll();
    const held = ann.hold({ access: FIRST_ACCESS, watched: [] });
    await node.holds(1);
    node.roles.ann = node.roles.bob = null;
    expect((await ann.send([])).wipe).toBeUndefined();

    await disable(node);
    const wiped = { status: 401, wipe: expect.any(Number) };
    expect([await held, await ann.send([]), await ann.poll()]).toMatchObject([wiped, wiped, wiped]);
    expect(await bob.poll()).toSatisfy(({ status, wipe }) => status === 401 && wipe === undefined);
  });

  test.each(["poll", "send"])(
    "a %s that was authorized just before a revocation gets nothing from after it",
    async (route) => {
      let isAllowed = true;
      const authorize = async () => {
        if (!isAllowed) return false;
        isAllowed = false;
        await node.server.transact(({ accessChanged }) => accessChanged("ann"));
        await node.write("insert into orgs values ('secret')");
        return true;
      };
      const node = await startJobs(await fresh(), { before: TWO_ORGS, authorize });
      const ann = node.client("ann");
      const reply = await (route === "poll"
        ? ann.poll({ access: FIRST_ACCESS, watched: [{ key: "Orgs", name: "Orgs" }] })
        : ann.send([], { queries: [{ key: "JobCount()", name: "JobCount" }] }));
      expect(reply.snapshot?.responses).toMatchObject([{ error: { code: "forbidden" } }]);
    },
  );

  test("a row that was read through a scope goes with it, though its move there is not logged yet", async () => {
    const before = [...TWO_ORGS, "update jobs set assignee = 'ann' where id = 'b-1'"];
    const node = await startJobs(await fresh(), { before, settings: NEVER_DRAINS });
    await node.outside("update jobs set org = 'a', assignee = null where id = 'b-1'");
    const ann = node.follower("ann");
    await ann.sync();
    expect(ann.keys).toContain("b-1");
    await node.leave("ann", "a");
    await ann.sync();
    expect(ann.keys).toEqual([]);
  });

  test("a commit that changes two collections is in the same reply for both", async () => {
    const database = await fresh();
    const node = await startJobs(database, { before: TWO_ORGS, settings: NEVER_DRAINS });
    const otherNode = await startJobs(database);
    const [jobs, orgs] = [node.follower("ann"), node.follower("ann", "Orgs")];
    await jobs.sync();
    await orgs.sync();
    const watched = [jobs, orgs].map(({ name, cursor }) => ({ key: name, name, cursor }));
    const held = jobs.client.hold({ accepts: ["scopes"], watched });
    await node.holds(1);
    // The poll's node hears only of its own commit, which moves one of the two.
    await otherNode.write("insert into orgs values ('c')", "delete from jobs where id = 'a-1'");
    await node.write("insert into orgs values ('d')");
    expect((await held).snapshot?.responses.map(({ key }) => key)).toEqual(["Jobs", "Orgs"]);
  });
});
