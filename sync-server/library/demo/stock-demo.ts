import { dueDay } from "../../../shared/library/calendar.ts";
import { wordsOf } from "../../../shared/library/words.ts";
import type { Work } from "../features/app.ts";
import { addTitles } from "../features/catalogue/add-titles.ts";
import { enrol } from "../features/members/membership.ts";
import { CLASSICS } from "./classics.ts";

const DAY_MS = 86_400_000;

const PLANS = [
  { id: "standard", name: "Standard", booksAllowed: 3, monthlyCost: 400 },
  { id: "family", name: "Family", booksAllowed: 8, monthlyCost: 900 },
  { id: "classroom", name: "Classroom", booksAllowed: 60, monthlyCost: 2500 },
];

interface Reader {
  id: string;
  name: string;
  planId: string;
  /** Each book, with how many days ago it was lent. */
  atHome?: Record<string, number>;
  queue?: string[];
}

/** The two people whom a visitor can sign in as. */
type Visitors = Record<"member" | "librarian", Pick<Reader, "id" | "name">>;

const OTHER_READERS: Reader[] = [
  {
    id: "sample-reader",
    name: "Sample Reader",
    planId: "standard",
    atHome: { "the-moonstone": 27, kidnapped: 9 },
    queue: ["north-and-south", "cranford"],
  },
  {
    id: "example-family",
    name: "Example Family",
    planId: "family",
    atHome: { heidi: 12, "black-beauty": 12, "five-children-and-it": 2 },
    queue: ["the-railway-children", "kidnapped"],
  },
  { id: "pretend-class", name: "Pretend Class", planId: "classroom" },
];

/** Copies are numbered down the list: B001 is the first title's first copy, and C001 its second. */
function barcodeOf(series: "B" | "C", index: number): string {
  return `${series}${String(index + 1).padStart(3, "0")}`;
}

/** Their cards are M001, M002 and so on. */
function readersWith({ member, librarian }: Visitors): Reader[] {
  return [
    { ...member, planId: "standard", atHome: { persuasion: 19, "the-time-machine": 4 } },
    { ...librarian, planId: "family" },
    ...OTHER_READERS,
  ];
}

/** Gives a new demo library its plans, titles, members and loans. It opens no account. */
export async function stockDemo(work: Work, visitors: Visitors): Promise<void> {
  const { books, desk, members, plans, settings } = work.session;
  for (const plan of PLANS) await plans.save(plan);
  await settings.change({
    name: "Alexandria",
    announcement: "Welcome to the demo library. Go offline and carry on: your changes will catch up.",
    countries: ["GB", "IE", "FR", "DE", "NL", "US", "CA", "AU"],
  });
  const rules = await settings.get();

  const ids = CLASSICS.map(([title]) => wordsOf(title).join("-"));
  await addTitles(
    work,
    CLASSICS.map(([title, author, year, subject], index) => ({
      id: ids[index],
      title,
      author,
      year,
      subjects: [subject],
      shelf: subject,
      barcodes: index % 3 === 0 ? [barcodeOf("B", index), barcodeOf("C", index)] : [barcodeOf("B", index)],
    })),
  );

  for (const [index, { id, name, planId, atHome = {}, queue = [] }] of readersWith(visitors).entries()) {
    await enrol(work, { id, name, email: "", planId, card: `M00${index + 1}` });
    for (const [bookId, daysAgo] of Object.entries(atHome)) {
      const [at, barcode] = [work.now - daysAgo * DAY_MS, barcodeOf("B", ids.indexOf(bookId))];
      const lending = { loanId: `demo-${barcode}`, barcode, memberId: id, dueOn: dueDay(at, rules) };
      await desk.checkOut(lending, { at, client: "demo" });
    }
    for (const bookId of queue) (await members.get(id)).addToQueue(await books.get(bookId), rules);
  }

  const member = await members.get(visitors.member.id);
  member.moveHouse(
    { street: "1 Example Street", city: "Sampleton", postcode: "AB1 2CD", country: "GB" },
    rules,
  );
}
