import { expect, test } from "vitest";
import { AddTitle, Catalogue, EditTitle } from "../../../shared/library/catalogue.ts";
import { Conflicts } from "../../../shared/library/conflicts.ts";
import { AddCopy, Copies } from "../../../shared/library/copies.ts";
import { Loans } from "../../../shared/library/loans.ts";
import { AddMember, EditMember, Members, MyAccount } from "../../../shared/library/members.ts";
import { Plans, RemovePlan, SavePlan } from "../../../shared/library/plans.ts";
import {
  ChangeSettings,
  LibrarySettings,
  SETTINGS_TOPIC,
  SettingsChanged,
} from "../../../shared/library/settings.ts";
import { SubscriptionDetails } from "../../../shared/library/subscription.ts";
import { addTitles } from "../../../sync-server/library/features/catalogue/add-titles.ts";
import { onEachDatabase } from "../../support/database.ts";
import { ACCEPTED, BOOKS, startLibrary } from "./test-library.ts";

onEachDatabase((fresh) => {
  /** Each desk sends its batches offline, and the first comes online first. */
  async function offlineAtTwoDesks(library, ...work) {
    const desks = [await library.deviceOf("lib"), await library.deviceOf("lib")];
    for (const [index, desk] of desks.entries()) {
      desk.goOffline();
      for (const command of work[index]) await desk.send(command);
    }
    for (const desk of desks) await desk.goOnline();
    expect(desks.flatMap(({ client }) => client.changes.get())).toEqual([]);
    return desks[0];
  }

  test("two librarians who edit different fields of a title, a member and the settings both keep their edits", async () => {
    const library = await startLibrary(await fresh());
    const ann = await library.deviceOf("ann");
    const heard = [];
    ann.client.subscribe(SettingsChanged, ({ changes }) => heard.push(changes), { topic: SETTINGS_TOPIC });
    await Promise.all([ann.read(LibrarySettings()), ann.read(MyAccount()), ann.read(Catalogue)]);
    await offlineAtTwoDesks(
      library,
      [
        EditTitle({ id: "dracula", changes: { year: 1897 } }),
        EditMember({ id: "ann", changes: { name: "Ann" } }),
        ChangeSettings({ changes: { name: "Village Library" } }),
      ],
      [
        EditTitle({ id: "dracula", changes: { shelf: "Top", subjects: [] } }),
        EditMember({ id: "ann", changes: { card: "A1" } }),
        ChangeSettings({ changes: { announcement: "Closed on Monday" } }),
      ],
    );

    const { subjects: _cleared, ...dracula } = BOOKS.dracula;
    expect((await ann.read(Catalogue)).get("dracula")).toEqual({
      ...dracula,
      number: 3,
      year: 1897,
      shelf: "Top",
    });
    expect(await ann.read(MyAccount())).toMatchObject({ name: "Ann", card: "A1" });
    expect(await ann.read(LibrarySettings())).toMatchObject({
      name: "Village Library",
      announcement: "Closed on Monday",
    });
    expect(heard).toEqual([{ name: "Village Library" }, { announcement: "Closed on Monday" }]);
  });

  test("two desks that hand out one card number keep both members and their loans", async () => {
    const library = await startLibrary(await fresh());
    const enrol = (id, planId) => AddMember({ id, name: id, email: "", card: "77", planId });
    const desk = await offlineAtTwoDesks(
      library,
      [enrol("dan", "standard")],
      [enrol("eve", "since-removed"), library.lend("EMMA", "eve")],
    );

    const members = await desk.read(Members);
    expect(members.get("dan").card).toBe("77");
    expect(members.get("eve")).toMatchObject({ card: expect.stringMatching(/^M\d+$/), planId: "standard" });
    expect(await desk.rows(Loans)).toMatchObject([{ memberId: "eve" }]);
    expect(await desk.rows(Conflicts)).toMatchObject([{ kind: "card-taken", memberId: "eve" }]);
    expect(await desk.run(EditMember({ id: "eve", changes: { card: "77" } }))).toMatchObject({
      code: "card",
    });
  });

  test("two desks that use one barcode keep both titles, and the second copy is listed", async () => {
    const add = (id) => [AddTitle({ id, title: id }), AddCopy({ barcode: "77", bookId: id })];
    const desk = await offlineAtTwoDesks(await startLibrary(await fresh()), add("first"), add("second"));

    expect((await desk.read(Catalogue)).has("second")).toBe(true);
    expect((await desk.read(Copies)).get("77").bookId).toBe("first");
    expect(await desk.rows(Conflicts)).toMatchObject([{ kind: "barcode-taken", bookId: "second" }]);
  });

  test("a bulk addition keeps every copy, with a new barcode where its own is in use", async () => {
    const { bus, deviceOf } = await startLibrary(await fresh());
    const barcodes = ["77", "77", "EMMA", null];
    await bus.server.transact((work) => addTitles(work, [{ id: "new", title: "New", author: "", barcodes }]));

    const copies = await (await deviceOf("lib")).read(Copies);
    expect([...copies.values()].filter(({ bookId }) => bookId === "new")).toHaveLength(4);
    expect([copies.get("77").bookId, copies.get("EMMA").bookId]).toEqual(["new", "emma"]);
  });

  test("a plan's change reaches its members, and a plan in use cannot be removed", async () => {
    const { deviceOf } = await startLibrary(await fresh());
    const [desk, ann] = [await deviceOf("lib"), await deviceOf("ann")];
    const family = { id: "family", name: "Family", booksAllowed: 8, monthlyCost: 900 };
    await desk.run(SavePlan(family), EditMember({ id: "ann", changes: { planId: "family" } }));
    await ann.read(SubscriptionDetails());
    await desk.run(SavePlan({ ...family, monthlyCost: 950 }));
    expect((await ann.read(SubscriptionDetails())).plan.monthlyCost).toBe(950);

    for (const id of ["standard", "family"])
      expect(await desk.run(RemovePlan({ id }))).toMatchObject({ code: "plan-in-use" });
    const moveBack = EditMember({ id: "ann", changes: { planId: "standard" } });
    expect(await desk.run(moveBack, RemovePlan({ id: "family" }))).toEqual(ACCEPTED);
    expect(await desk.ids(Plans())).toEqual(["standard"]);
  });

  test("a setting that makes no sense is refused with its reason", async () => {
    const desk = await (await startLibrary(await fresh())).deviceOf("lib");
    const change = (changes) => desk.run(ChangeSettings({ changes }));
    expect(await change({ countries: ["GB", "QQ"] })).toMatchObject({
      reason: "No country has the code QQ.",
    });
    expect(await change({ defaultPlanId: "gone" })).toMatchObject({ code: "no-such-plan" });
    await expect(change({ timeZone: "Middle/Earth" })).rejects.toThrow(/timeZone: Name a time zone/);
    await expect(change({ name: "a\0b" })).rejects.toThrow(/cannot be stored/);
  });
});
