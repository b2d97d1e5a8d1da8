import { expect, onTestFinished } from "vitest";
import { dueDay } from "../../../shared/library/due-days.ts";
import { newId } from "../../../shared/library/identifiers.ts";
import { CheckOut } from "../../../shared/library/loans.ts";
import { AddBookToQueue } from "../../../shared/library/queue.ts";
import { migrate } from "../../../sync-server/library/database/migrate.ts";
import { addTitles } from "../../../sync-server/library/features/catalogue/add-titles.ts";
import { libraryDefinition } from "../../../sync-server/library/features/definition.ts";
import { enrol } from "../../../sync-server/library/features/members/membership.ts";
import { foundLibrary } from "../../../sync-server/library/host/found-library.ts";
import { createTestBus } from "../../../test-kit/index.ts";

export const MINUTE = 60_000;
export const DAY = 86_400_000;
export const ACCEPTED = { status: "accepted" };

/** Ten in the morning of 3 March in the library, and still 2 March in UTC. */
const OPENING = Date.parse("2031-03-02T21:00:00Z");
export const RULES = { timeZone: "Pacific/Auckland", loanDays: 21, countries: ["GB", "NL", "AE"] };

/** Each has one copy, whose barcode is its id in capitals. */
export const BOOKS = {
  emma: { id: "emma", title: "Emma", author: "Jane Austen" },
  persuasion: { id: "persuasion", title: "Persuasion", author: "Austen, Jane" },
  dracula: { id: "dracula", title: "Dracula", author: "Bram Stoker", subjects: ["Gothic"] },
  carmilla: { id: "carmilla", title: "Carmilla", author: "Sheridan Le Fanu", subjects: ["Gothic"] },
  walden: { id: "walden", title: "Walden", author: "Henry David Thoreau" },
  ...Object.fromEntries([..."abcdefg"].map((id) => [id, { id, title: `Volume ${id}`, author: "" }])),
};

async function populate(work) {
  await foundLibrary(work, "real");
  await work.session.settings.change(RULES);
  await work.session.plans.save({ id: "standard", name: "Standard", booksAllowed: 2, monthlyCost: 0 });
  await addTitles(
    work,
    Object.values(BOOKS).map((book) => ({ ...book, barcodes: [book.id.toUpperCase()] })),
  );
  for (const id of ["ann", "ben", "cat", "lib"]) {
    await enrol(work, { id, name: id, email: "", card: id, role: roleOf(id), hasAccount: true });
  }
}

const roleOf = (id) => (id === "lib" ? "librarian" : "member");

/** A small library on the test kit: members ann, ben and cat, who may have two books each, and lib. */
export async function startLibrary(database, options = {}) {
  const errors = [];
  const bus = await createTestBus({
    ...libraryDefinition,
    db: await database.open(),
    migrate,
    populate,
    now: OPENING,
    hooks: { onError: (error) => errors.push(error) },
    ...options,
  });
  onTestFinished(async () => {
    await bus.close();
    expect(errors).toEqual([]);
  });

  async function deviceOf(id) {
    const device = await bus.addDevice({ id, role: roleOf(id) });
    return Object.assign(device, {
      /** Sends a batch while online, and gives its outcome. */
      run: async (...commands) => (await device.send(...commands)).outcome,
      rows: async (collection) => [...(await device.read(collection)).values()],
      ids: async (query) => (await device.read(query)).map((item) => item.book?.id ?? item.id),
    });
  }

  const lend = (barcode, memberId, more) =>
    CheckOut({ loanId: newId(), barcode, memberId, dueOn: dueDay(bus.now(), RULES), ...more });
  return { bus, deviceOf, lend };
}

export function queue(...ids) {
  return ids.map((id) => AddBookToQueue({ book: BOOKS[id] }));
}
