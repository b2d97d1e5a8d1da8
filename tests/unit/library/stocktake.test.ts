import { expect, test } from "vitest";
import { Catalogue, EditTitle } from "../../../shared/library/catalogue.ts";
import { AddCopy, Copies, SetCopyState } from "../../../shared/library/copies.ts";
import { Holds, PickHold, PlaceHold } from "../../../shared/library/holds.ts";
import { newId } from "../../../shared/library/identifiers.ts";
import { CheckIn, LoanHistory, Loans } from "../../../shared/library/loans.ts";
import {
  CloseStocktake,
  LATEST,
  MarkReshelved,
  ScanShelf,
  ShelfScans,
  StartStocktake,
  StocktakeMovements,
  Stocktakes,
  UndoShelfScan,
} from "../../../shared/library/stocktake.ts";
import { findingsOf } from "../../../shared/library/stocktake-rules.ts";
import { addTitles } from "../../../sync-server/library/features/catalogue/add-titles.ts";
import { onEachDatabase } from "../../support/database.ts";
import { ACCEPTED, DAY, MINUTE, startLibrary } from "./test-library.ts";

const scan = (barcode, shelf = "Volumes", id = newId()) => ScanShelf({ id, barcode, shelf });
const latest = async (device) => (await device.read(Stocktakes)).get(LATEST);
const close = async (device) => device.send(CloseStocktake({ startedAt: (await latest(device)).startedAt }));

/** The barcodes under each heading that has any. */
async function amiss(device) {
  const { missing, misplaced, out, found, unknown } = findingsOf(
    {
      stocktake: await latest(device),
      scans: await device.rows(ShelfScans),
      movements: await device.read(StocktakeMovements()),
    },
    {
      titles: await device.read(Catalogue),
      copies: await device.read(Copies),
      loans: await device.read(Loans),
      holds: await device.read(Holds),
    },
  );
  const listed = Object.entries({ missing, misplaced, out, found, unknown }).filter(([, all]) => all.length);
  return Object.fromEntries(
    listed.map(([kind, all]) => [
      kind,
      all
        .map(({ barcode }) => barcode)
        .sort()
        .join(" "),
    ]),
  );
}

onEachDatabase((fresh) => {
  /** Copies A to G are on the shelf "Volumes". Each step takes a minute. */
  async function openShelves() {
    const library = await startLibrary(await fresh());
    const { bus, deviceOf } = library;
    const [desk, one, two] = [await deviceOf("lib"), await deviceOf("lib"), await deviceOf("lib")];
    await desk.run(...[..."abcdefg"].map((id) => EditTitle({ id, changes: { shelf: "Volumes" } })));
    const step = async (device, ...commands) => {
      await bus.advance(MINUTE);
      await device.send(...commands);
      await bus.settle();
    };
    return { ...library, desk, one, two, step };
  }

  test.each(["earlier", "later"])(
    "two phones that each start offline count as one, the %s first",
    async (first) => {
      const { bus, desk, one, two, step } = await openShelves();
      one.goOffline();
      two.goOffline();
      await step(one, StartStocktake());
      const startedAt = bus.now();
      await step(one, scan("A"), scan("B"), scan("C", "Volumes", "slip"));
      await step(desk, CheckIn({ barcode: "F" }));
      await step(two, StartStocktake(), scan("C"), scan("D"), scan("E", "Volumes", "other-slip"));
      await step(one, UndoShelfScan({ id: "slip" }));
      await step(two, UndoShelfScan({ id: "other-slip" }));
      expect(await one.rows(ShelfScans)).toHaveLength(2);

      for (const phone of first === "earlier" ? [one, two] : [two, one]) await phone.goOnline();
      expect(await latest(desk)).toEqual({ startedAt });
      expect(await amiss(desk)).toEqual({ missing: "E G" });
    },
  );

  test("the list goes by when books were scanned, lent, returned and added, not by when it was heard", async () => {
    const { bus, desk, one, two, step, lend } = await openShelves();
    await step(desk, lend("A", "ann"), lend("B", "ann"), SetCopyState({ barcode: "E", state: "repair" }));
    two.goOffline();
    await step(two, AddCopy({ barcode: "BEFORE", bookId: "g" }), CheckIn({ barcode: "G" }));
    await step(one, StartStocktake());
    one.goOffline();
    await step(one, scan("A"), scan("C"), scan("F", "Poetry"), scan("NEW1"));
    await step(two, CheckIn({ barcode: "B" }), lend("C", "ben"), lend("D", "ben"), lend("F", "cat"));
    await step(two, CheckIn({ barcode: "F" }), AddCopy({ barcode: "DURING", bookId: "g" }));
    await step(desk, SetCopyState({ barcode: "E", state: null }));
    await bus.server.transact((work) =>
      addTitles(work, [{ title: "Imported", author: "", shelf: "Volumes", barcodes: ["IMPORTED"] }]),
    );

    await bus.advance(DAY);
    await two.goOnline();
    await one.goOnline();
    expect(await amiss(desk)).toEqual({ missing: "BEFORE G", out: "A", unknown: "NEW1" });

    await step(two, CheckIn({ barcode: "G" }));
    expect((await amiss(desk)).missing).toBe("BEFORE");
  });

  test("a loss is no return, and a lost loan's copy that is on the shelf is found", async () => {
    const { desk, one, step, lend } = await openShelves();
    const mark = (barcode, state) => SetCopyState({ barcode, state });
    await step(desk, lend("A", "ann"), lend("B", "ann"), lend("C", "ben"), mark("D", "withdrawn"));
    await step(one, StartStocktake(), ...[..."ACDEF"].map((barcode) => scan(barcode)));
    await step(desk, mark("A", "lost"), mark("B", "lost"), mark("E", "damaged"), lend("F", "cat"));
    await step(desk, mark("F", "lost"));
    expect(await amiss(desk)).toEqual({ found: "A D", out: "C", missing: "G" });

    await step(desk, mark("A", null), mark("G", "lost"));
    expect(await amiss(desk)).toEqual({ found: "D", out: "C" });
    expect(await desk.read(LoanHistory({ barcode: "A" }))).toMatchObject([{ loss: "found" }]);
  });

  test("a damaged copy at the desk is not taken for the one that waits there for a hold", async () => {
    const { desk, one, step } = await openShelves();
    await step(
      desk,
      AddCopy({ barcode: "G2", bookId: "g" }),
      SetCopyState({ barcode: "G2", state: "damaged" }),
    );
    await step(desk, PlaceHold({ memberId: "ann", bookId: "g" }));
    await step(desk, PickHold({ id: (await desk.rows(Holds))[0].id }));
    await step(one, StartStocktake(), ...[..."ABCDEF"].map((barcode) => scan(barcode)), scan("G2", null));
    expect(await amiss(desk)).toEqual({ found: "G2" });
  });

  test("a book that is marked as reshelved leaves the list", async () => {
    const { desk, one, step } = await openShelves();
    await step(one, StartStocktake(), scan("A", "Poetry", "stray"));
    expect(await amiss(desk)).toEqual({ misplaced: "A" });
    await step(one, MarkReshelved({ id: "stray" }));
    expect(await amiss(desk)).toEqual({});
  });

  test("scans that arrive after the close join its list, and all leave devices 30 days after the last", async () => {
    const { bus, desk, one, two, step } = await openShelves();
    one.goOffline();
    two.goOffline();
    await step(desk, StartStocktake(), ...[..."ABCD"].map((barcode) => scan(barcode)));
    await step(one, StartStocktake(), scan("E"), scan("F"));
    await step(two, StartStocktake(), scan("G"));
    await step(desk, ...[..."FG"].map((barcode) => SetCopyState({ barcode, state: "lost" })));
    await close(desk);

    await bus.advance(20 * DAY);
    await one.goOnline();
    expect(await amiss(desk)).toEqual({ found: "F" });
    expect((await desk.rows(ShelfScans)).filter(({ late }) => late)).toHaveLength(2);
    await bus.advance(29 * DAY);
    expect(await desk.rows(ShelfScans)).toHaveLength(6);
    await bus.advance(DAY);
    expect(await desk.rows(ShelfScans)).toEqual([]);

    await two.goOnline();
    expect(await amiss(desk)).toEqual({ found: "G" });
    await bus.advance(30 * DAY);
    expect(await desk.rows(ShelfScans)).toEqual([]);
  });

  test("the last stocktake's late start, scans, close and clearing leave the next one as it is", async () => {
    const { bus, desk, one, step } = await openShelves();
    await step(desk, StartStocktake(), scan("A"));
    one.goOffline();
    await step(one, StartStocktake(), scan("B"));
    await close(one);
    await bus.advance(MINUTE);
    await close(desk);
    await step(desk, StartStocktake(), ...[..."CDEFG"].map((barcode) => scan(barcode)));
    const startedAt = bus.now();

    await one.goOnline();
    expect(await latest(desk)).toEqual({ startedAt });
    expect(await amiss(desk)).toEqual({ missing: "A B" });
    await bus.advance(30 * DAY);
    expect(await desk.rows(ShelfScans)).toHaveLength(5);
    expect(await amiss(desk)).toEqual({ missing: "A B" });
  });

  test("a start in the same instant as the close begins the next stocktake, which can be closed in turn", async () => {
    const { bus, desk, step } = await openShelves();
    await step(desk, StartStocktake());
    await step(desk, CloseStocktake(await latest(desk)), StartStocktake());
    expect(await latest(desk)).toEqual({ startedAt: bus.now() });
    await step(desk, CloseStocktake(await latest(desk)));
    expect(await latest(desk)).toMatchObject({ closedAt: bus.now() });
  });

  test("a start that was left on a phone for months does not lengthen the count", async () => {
    const { bus, desk, one, step } = await openShelves();
    one.goOffline();
    await step(one, StartStocktake());
    await bus.advance(31 * DAY);
    await step(desk, StartStocktake());
    const startedAt = bus.now();
    await one.goOnline();
    expect(await latest(desk)).toEqual({ startedAt });
  });

  test("a scan whose start never came starts the stocktake, and a card is refused and not stored", async () => {
    const { desk } = await openShelves();
    expect(await desk.run(scan("A"))).toMatchObject(ACCEPTED);
    expect(await desk.run(scan("ann"))).toMatchObject({ code: "not-a-book" });
    expect(await amiss(desk)).toEqual({ missing: "B C D E F G" });
  });
});
