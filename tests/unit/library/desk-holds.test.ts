import { expect, test } from "vitest";
import * as m from "../../../shared/library/messages.ts";
import { eraseMember } from "../../../sync-server/library/features/members/membership.ts";
import { mergeMembers } from "../../../sync-server/library/features/members/merge.ts";
import { personalData } from "../../../sync-server/library/features/members/personal-data.ts";
import { onEachDatabase } from "../../support/database.ts";
import { ACCEPTED, DAY, queue, startLibrary } from "./test-library.ts";

const place = (memberId, bookId = "emma") => m.PlaceHold({ memberId, bookId });
const takeBack = (memberId) => m.TakeBackHold({ memberId, bookId: "emma" });
const addDee = () => m.AddMember({ id: "dee", name: "Dee", email: "", card: "D1", planId: "standard" });
const waiting = async (desk) =>
  (await desk.rows(m.Queues))
    .flatMap(({ memberId, books }) => books.map(({ bookId }) => `${memberId} ${bookId}`))
    .sort();
const held = async (desk) => (await desk.rows(m.Holds)).map(({ memberId }) => memberId);

onEachDatabase((fresh) => {
  async function open() {
    const library = await startLibrary(await fresh());
    const [desk, away] = [await library.deviceOf("lib"), await library.deviceOf("lib")];
    await away.read(m.Queues);
    away.goOffline();
    return { ...library, desk, away, ann: await library.deviceOf("ann") };
  }

  test("a hold placed offline for a new card holder takes its place in line from when they asked", async () => {
    const { bus, desk, away, ann, lend } = await open();
    await desk.run(lend("EMMA", "ben"));
    await away.send(addDee());
    await away.send(place("dee"));
    expect(await waiting(away)).toEqual(["dee emma"]);
    await bus.advance(DAY);
    await ann.run(...queue("emma"));
    await bus.advance(DAY);
    await away.goOnline();
    await desk.run(place("ann"), m.CheckIn({ barcode: "EMMA" }));
    expect([await waiting(desk), await held(desk)]).toEqual([["ann emma", "dee emma"], ["dee"]]);

    await desk.run(takeBack("dee"));
    expect([await waiting(desk), await held(desk)]).toEqual([["ann emma"], ["ann"]]);
    await desk.run(takeBack("ann"));
    expect(await ann.read(m.MyNotices())).toMatchObject([
      { text: "“Emma” was taken off your queue at the desk." },
    ]);
  });

  test("a full queue does not stop the desk, and a suspended member waits until they may borrow", async () => {
    const { desk, ann } = await open();
    await desk.run(
      m.ChangeSettings({ changes: { queueLimit: 1 } }),
      m.EditMember({ id: "ann", changes: { suspended: true } }),
    );
    await ann.run(...queue("walden"));
    expect(await desk.run(place("ann"))).toEqual(ACCEPTED);
    expect([await ann.ids(m.MyQueue()), await held(desk)]).toEqual([["walden", "emma"], []]);
    await desk.run(m.EditMember({ id: "ann", changes: { suspended: false } }));
    expect(await held(desk)).toEqual(["ann", "ann"]);
  });

  test("news that comes late neither revives a wish that was met nor ends a newer one", async () => {
    const { bus, desk, away, ann, lend } = await open();
    await away.send(place("ben"), takeBack("ann"));
    await bus.advance(DAY);
    await desk.run(lend("EMMA", "ben"));
    await ann.run(...queue("emma"));
    await away.goOnline();
    expect(await waiting(desk)).toEqual(["ann emma"]);
  });

  test("a hold follows a merge, is in the member's data, and goes when they are erased", async () => {
    const { bus, desk, away } = await open();
    await desk.run(addDee(), m.SetCopyState({ barcode: "WALDEN", state: "lost" }), place("dee", "walden"));
    await away.send(place("dee"));
    const withAnn = (act) =>
      bus.server.transact(async (work) => act(work, await work.session.members.get("ann")));
    await withAnn(async (work, ann) => mergeMembers(work, ann, await work.session.members.get("dee")));
    await away.goOnline();
    expect(await waiting(desk)).toEqual(["ann emma", "ann walden"]);
    await desk.run(m.CheckIn({ barcode: "WALDEN" }));
    const { queue, notices } = await withAnn(personalData);
    expect(queue).toHaveLength(2);
    expect(JSON.stringify(notices)).not.toContain("no copy");

    await withAnn(eraseMember);
    await bus.settle();
    expect(await waiting(desk)).toEqual([]);
    expect(await desk.run(place("ann"))).toMatchObject({ code: "no-such-member" });
    expect(await desk.run(place("ben", "unknown"))).toMatchObject({ code: "no-such-title" });
  });
});
