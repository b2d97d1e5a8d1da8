import { dueDay } from "../../../shared/library/due-days.ts";
import { DAY_MS } from "../../../shared/library/durations.ts";
import type { Work } from "../features/app.ts";
import { addTitles } from "../features/catalogue/add-titles.ts";
import { enrol } from "../features/members/membership.ts";
import { DEMO_TITLES, firstCopyOf } from "./demo-titles.ts";
import { addPastYear } from "./past-year.ts";
import { readersWith, type Visitors } from "./readers.ts";
import { addRecentEvents } from "./recent-events.ts";

const PLANS = [
  { id: "standard", name: "Standard", booksAllowed: 3, monthlyCost: 400 },
  { id: "family", name: "Family", booksAllowed: 8, monthlyCost: 900 },
  { id: "classroom", name: "Classroom", booksAllowed: 60, loanDays: 42, monthlyCost: 2500 },
];

/** Gives a new demo library its plans, titles, members and loans. It opens no account. */
export async function stockDemo(work: Work, visitors: Visitors): Promise<void> {
  const { books, desk, members, plans, settings } = work.session;
  for (const plan of PLANS) await plans.save(plan);
  await settings.change({
    name: "Alexandria",
    announcement: "Welcome to the demo library. Go offline and carry on: your changes will catch up.",
    countries: ["GB", "IE", "FR", "DE", "NL", "US", "CA", "AU"],
    publicCatalogue: true,
  });
  const rules = await settings.get();
  await addTitles(work, DEMO_TITLES);

  const readers = readersWith(visitors);
  for (const { id, name, card, planId, group, atHome = {}, queue = [] } of readers) {
    await enrol(work, { id, name, email: "", planId, card, group });
    for (const [bookId, daysAgo] of Object.entries(atHome)) {
      const [at, barcode] = [work.now - daysAgo * DAY_MS, firstCopyOf(bookId)];
      const lending = { loanId: `demo-${barcode}`, barcode, memberId: id, dueOn: dueDay(at, rules) };
      await desk.checkOut(lending, { at, client: "demo" });
    }
    for (const bookId of queue) (await members.get(id)).addToQueue(await books.get(bookId), rules);
  }
  await addPastYear(work, readers);
  await addRecentEvents(work, visitors.librarian.id);

  const member = await members.get(visitors.member.id);
  member.moveHouse(
    { street: "1 Example Street", city: "Sampleton", postcode: "AB1 2CD", country: "GB" },
    rules,
  );
}
