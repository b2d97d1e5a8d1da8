import fc from "fast-check";
import { expect, test } from "vitest";
import { newId } from "../../../shared/library/identifiers.ts";
import * as messages from "../../../shared/library/messages.ts";
import { onEachDatabase } from "../../support/database.ts";
import { scan } from "./lookup-library.ts";
import { BOOKS, DAY, startLibrary } from "./test-library.ts";

const bookId = fc.constantFrom("emma", "walden", "a", "new");
const barcode = fc.constantFrom("EMMA", "WALDEN", "NEW");
const memberId = fc.constantFrom("ann", "lib", "dan");
const planId = fc.constantFrom("standard", "family");
const closureId = fc.constantFrom("winter", "summer");
const loanDays = fc.constantFrom(undefined, null, 7);
const words = fc.string({ unit: "grapheme", maxLength: 5 });
const name = words.map((text) => ` x${text}`);
const day = fc.constantFrom("2040-01-01", "2040-06-01");
const some = (fields) => fc.record(fields, { requiredKeys: [] });
const fields = some({
  title: name,
  author: words,
  year: fc.constantFrom(null, 0, -700, 1900),
  isbn: fc.constantFrom("", "9780000000002"),
  subjects: fc.array(name, { maxLength: 2 }),
  shelf: words,
});
const first = async (device, collection) => (await device.rows(collection))[0];

/** For each command, random parts, and how to make its input from them and from what is on screen. */
const INPUTS = {
  AddBookToQueue: [
    bookId,
    async (id, device) => ({ book: (await device.read(messages.Catalogue)).get(id) ?? BOOKS.b }),
  ],
  RemoveBookFromQueue: [fc.record({ bookId })],
  MoveBookInQueue: [fc.record({ bookId, behind: fc.array(bookId, { maxLength: 3 }) })],
  DismissNotice: [
    fc.nat(),
    async (_, device) => ({ id: (await device.ids(messages.MyNotices()))[0] ?? "none" }),
  ],
  ChooseEmailReminders: [fc.record({ wanted: fc.boolean() })],
  AddTitle: [fc.tuple(bookId, name, fields), ([id, title, rest]) => ({ id, title, ...rest })],
  EditTitle: [fc.record({ id: bookId, changes: fields })],
  SetCover: [
    fc.tuple(bookId, fc.option(name, { freq: 3 })),
    async ([bookId, bytes], { client }) => ({
      bookId,
      cover: bytes && (await client.attach(new Blob([bytes], { type: "image/jpeg" }))),
    }),
  ],
  RemoveTitle: [fc.record({ id: bookId })],
  AddCopy: [fc.record({ barcode, bookId })],
  RemoveCopy: [fc.record({ barcode })],
  SetCopyState: [fc.record({ barcode, state: fc.constantFrom(null, "lost", "repair"), note: words })],
  UndoScan: [
    fc.nat(),
    async (_, device) => {
      const copy = { barcode: newId(), bookId: newId() };
      await device.run(...scan(copy.bookId, "9780000000002", copy.barcode));
      return copy;
    },
  ],
  CheckOut: [
    fc.record({ barcode, memberId: fc.constantFrom("ann", "lib"), dueOn: day }),
    (loan) => ({ ...loan, loanId: newId() }),
  ],
  CheckIn: [fc.record({ barcode })],
  RenewLoan: [
    day,
    async (dueOn, device) => {
      const { id = "none", barcode = "EMMA" } = (await first(device, messages.Loans)) ?? {};
      return { loanId: id, barcode, dueOn };
    },
  ],
  PlaceHold: [fc.record({ memberId, bookId })],
  TakeBackHold: [fc.record({ memberId, bookId })],
  PickHold: [fc.nat(), async (_, device) => ({ id: (await first(device, messages.Holds))?.id ?? "none" })],
  CancelHold: [fc.nat(), async (_, device) => ({ id: (await first(device, messages.Holds))?.id ?? "none" })],
  ResolveConflict: [
    fc.nat(),
    async (_, device) => ({ id: (await first(device, messages.Conflicts))?.id ?? "none" }),
  ],
  StartStocktake: [fc.constant(undefined)],
  CloseStocktake: [
    fc.nat(),
    async (_, device) => ({ startedAt: (await first(device, messages.Stocktakes))?.startedAt ?? 0 }),
  ],
  ScanShelf: [
    fc.record({ barcode, shelf: fc.option(words) }),
    async (seen, device) => {
      await device.run(messages.StartStocktake());
      return { ...seen, id: newId() };
    },
  ],
  UndoShelfScan: [
    fc.nat(),
    async (_, device) => ({ id: (await first(device, messages.ShelfScans))?.id ?? "none" }),
  ],
  MarkReshelved: [
    fc.nat(),
    async (_, device) => ({ id: (await first(device, messages.ShelfScans))?.id ?? "none" }),
  ],
  AddMember: [
    fc.record({ id: memberId, name }),
    (member) => ({ ...member, email: " A@b.invalid", card: newId(), planId: "standard" }),
  ],
  EditMember: [fc.record({ id: memberId, changes: some({ name, planId, card: fc.constantFrom("1", "2") }) })],
  ChangeRole: [
    fc.record({ id: fc.constantFrom("ann", "dan"), role: fc.constantFrom("member", "volunteer") }),
  ],
  ChangeSettings: [
    fc.record({ changes: some({ name, announcement: words, queueLimit: fc.constantFrom(2, 9) }) }),
  ],
  // No `day` is closed, since the desk never sends a day that it knows to be.
  SetWeekdayClosed: [fc.record({ weekday: fc.constantFrom(1, 2, 3), closed: fc.boolean() })],
  SaveClosure: [
    fc.record({ id: closureId, name }),
    (closure) => ({ ...closure, from: "2035-12-24", to: "2035-12-26" }),
  ],
  RemoveClosure: [fc.record({ id: closureId })],
  SavePlan: [fc.record({ id: planId, name, booksAllowed: fc.nat(4), monthlyCost: fc.nat(999), loanDays })],
  RemovePlan: [fc.record({ id: planId })],
};

/** These predict only that consent is awaited. */
const ASKING = ["UpdateAddress", "RenewMyLoan"];
/** These change nothing that a screen could show before the server answers. */
const UNPREDICTED = ["LinkPushDevice", "RecountReports"];
/** The server tops these up, so their predictions claim only what leaves them. */
const TOPPED_UP = ["MyRecommendations", "MyHolds"];

test("every command's prediction is tried", () => {
  const commands = Object.values(messages).filter(({ kind }) => kind === "command");
  expect([...Object.keys(INPUTS), ...ASKING, ...UNPREDICTED].sort()).toEqual(
    commands.map(({ name }) => name).sort(),
  );
});

onEachDatabase((fresh, kind) => {
  test("what a screen shows offline is what the server says once it has accepted the command", async () => {
    const { bus, deviceOf } = await startLibrary(await fresh());
    const device = await deviceOf("lib");
    const step = fc.oneof(
      ...Object.entries(INPUTS).map(([name, [parts]]) => fc.tuple(fc.constant(name), parts)),
    );
    const { seed } = fc.readConfigureGlobal();
    let accepted = 0;

    // One long history, so that later commands meet the loans, holds and conflicts of earlier ones.
    for (const [name, parts] of fc.sample(step, { numRuns: kind === "SQLite" ? 200 : 40 })) {
      const declared = Object.values(messages).find((message) => message.name === name);
      const input = await (INPUTS[name][1] ?? ((given) => given))(parts, device);
      const claims = declared
        .affects(input, { user: "lib", sentAt: 0 })
        .filter(({ kind }) => kind === "prediction");
      const shown = async () => {
        const views = [];
        for (const { target, row } of claims) {
          const value = await device.read(target);
          const subject = input?.bookId ?? input?.book?.id;
          if (TOPPED_UP.includes(target.name))
            views.push(value.some((item) => (item.book ?? item).id === subject));
          // The server sets the last day to collect a hold when it hears that it was fetched.
          else if (name === "PickHold")
            views.push(value.has(row) && { ...value.get(row), collectBy: undefined });
          // Only the server can count a new title's copies, and give it its number.
          else if (name === "AddTitle")
            views.push(target.name === "Catalogue" && { ...value.get(row), number: undefined });
          else views.push(row === undefined ? value : value.get(row));
        }
        return views;
      };

      await shown();
      device.goOffline();
      const { outcome } = await device.send(declared(input));
      const predicted = await shown();
      await device.goOnline();
      if ((await outcome).status === "accepted") {
        accepted++;
        expect(await shown(), `${name} ${JSON.stringify(input)} (seed ${seed})`).toEqual(predicted);
      }
      await bus.advance(DAY / 24);
    }
    expect(accepted).toBeGreaterThan(10);
  });
});
