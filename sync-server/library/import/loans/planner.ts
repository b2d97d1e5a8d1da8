import type { Kysely } from "kysely";
import { addDays, dayAt, daysBetween, startOfDay } from "../../../../shared/library/calendar.ts";
import { nextOpenDay } from "../../../../shared/library/due-days.ts";
import type { LineNote, SampleRow } from "../../../../shared/library/import/report.ts";
import type { Settings } from "../../../../shared/library/settings.ts";
import type { Tables } from "../../database/tables.ts";
import type { Work } from "../../features/app.ts";
import { derivedId } from "../../features/derived-id.ts";
import type { Lending } from "../../features/loans/copy-history.ts";
import { IMPORTED } from "../../features/loans/imported.ts";
import { readSettings } from "../../features/settings/read-settings.ts";
import type { Warn } from "../cells/text.ts";
import { quoted } from "../file-problem.ts";
import { Memory } from "../list/memory.ts";
import type { Planner } from "../list/planner.ts";
import { type Person, Roll } from "../members/roll.ts";
import { findBook, findBorrower, type Lendable } from "./find-parties.ts";
import type { LoanEntry } from "./loan-table.ts";

type Step =
  | { to: "lend"; lending: Lending; lentAt: number; renewals: number }
  | { to: "skip" }
  | { to: "reject"; reason: string };

interface Known {
  db: Kysely<Tables>;
  roll: Roll;
  settings: Settings;
  /** By barcode, the line and the member of each copy that an earlier row stands for. */
  claims: Memory<{ line: number; memberId: string }>;
  /** How many earlier rows were alike, as they are when a teacher has thirty copies of a title. */
  repeats: Memory<number>;
}

export function loanPlanner(): Planner<LoanEntry> {
  const earlier: Pick<Known, "claims" | "repeats"> = { claims: new Memory(), repeats: new Memory() };
  let roll: Roll | undefined;

  return async (db, entries) => {
    roll ??= await Roll.load(db);
    const [claims, repeats] = [earlier.claims.draft(), earlier.repeats.draft()];
    const known = { db, roll, settings: await readSettings(db), claims, repeats };
    const loans: Extract<Step, { to: "lend" }>[] = [];
    const [rejected, warnings]: [LineNote[], LineNote[]] = [[], []];
    const sample: SampleRow[] = [];
    for (const entry of entries) {
      const { line } = entry;
      const warn: Warn = (reason) => warnings.push({ line, reason });
      const [book, member] = [await findBook(db, entry, warn), findBorrower(entry, known.roll, warn)];
      if (typeof book === "string" || typeof member === "string") {
        rejected.push({ line, reason: [book, member].filter((each) => typeof each === "string").join(" ") });
        continue;
      }
      const step = await decide(entry, { book, member }, known, warn);
      if (step.to === "reject") rejected.push({ line, reason: step.reason });
      if (step.to !== "lend") continue;
      loans.push(step);
      const { barcode, dueOn } = step.lending;
      sample.push({ line, title: book.title, detail: `${member.name} · due ${dueOn} · copy ${barcode}` });
    }
    return {
      added: loans.length,
      duplicates: entries.length - loans.length - rejected.length,
      rejected,
      warnings,
      sample: (most) => sample.slice(0, most),
      async write(work) {
        for (const loan of loans) await lend(work, loan);
        return { loanIds: loans.map(({ lending }) => lending.loanId) };
      },
      remember() {
        claims.keep();
        repeats.keep();
      },
    };
  };
}

async function decide(
  entry: LoanEntry,
  { book, member }: { book: Lendable; member: Person },
  { db, settings, claims, repeats }: Known,
  warn: Warn,
): Promise<Step> {
  const { line, renewals } = entry;
  const claim = (barcode: string): void => claims.set(barcode, { line, memberId: member.id });
  // The same row gives the same id, so importing a file again does not lend a book that has since come back.
  const facts = derivedId(book.key, member.id, entry.lentOn ?? "", entry.dueOn ?? "");
  const repeat = repeats.get(facts) ?? 0;
  repeats.set(facts, repeat + 1);
  const loanId = derivedId(IMPORTED, facts, String(entry.barcode ? 0 : repeat));
  const loans = db.selectFrom("loans").select(["barcode", "member_id", "returned_at"]);
  const imported = await loans.where("id", "=", loanId).executeTakeFirst();
  if (imported?.returned_at === null) claim(imported.barcode);
  if (imported) return { to: "skip" };

  const barcodes = book.copies.map(({ barcode }) => barcode);
  if (barcodes.length === 0) return { to: "reject", reason: `${quoted(book.title)} has no copies.` };
  const out = await loans.where("barcode", "in", barcodes).where("returned_at", "is", null).execute();
  const unclaimed = barcodes.filter((barcode) => !claims.get(barcode));
  const theirs = out.find((loan) => loan.member_id === member.id && unclaimed.includes(loan.barcode));
  if (theirs) claim(theirs.barcode);
  const rival = entry.barcode ? claims.get(book.key) : undefined;
  if (theirs || rival?.memberId === member.id) return { to: "skip" };
  if (rival)
    return { to: "reject", reason: `Line ${rival.line} lends the copy ${book.key} to someone else.` };
  const free = unclaimed.filter((each) => !out.some((loan) => loan.barcode === each));
  const copy = chooseCopy(entry, book, free);
  if (typeof copy === "string") return { to: "reject", reason: copy };
  const { barcode } = copy;

  const loanDays = (await loanDaysOfPlan(db, member.id)) ?? settings.loanDays;
  const { lentOn, dueOn } = periodOf(entry, { ...settings, loanDays }, warn);
  const lentAt = startOfDay(lentOn, settings.timeZone);
  const end = await endSince(db, barcode, lentAt);
  if (end) {
    const day = dayAt(end.at, settings.timeZone);
    return {
      to: "reject",
      reason: `The copy ${barcode} was ${end.how} here on ${day}, so this loan is over.`,
    };
  }
  if (copy.state) warn(`The copy ${barcode} is out of circulation, and stays so when it comes back.`);
  claim(barcode);
  // The book is out already, so a plan's limit raises no conflict.
  return {
    to: "lend",
    lending: { loanId, barcode, memberId: member.id, dueOn, overLimit: true },
    lentAt,
    renewals,
  };
}

/** Gives the copy that the row lends, of those that are `free` of loans, or the reason why there is none. */
function chooseCopy(entry: LoanEntry, book: Lendable, free: string[]): Lendable["copies"][number] | string {
  const copies = book.copies.filter(({ barcode }) => free.includes(barcode));
  const [first] = copies;
  if (!entry.barcode) {
    const allOut = `Every copy of ${quoted(book.title)} is on loan to someone else`;
    return copies.find(({ state }) => !state) ?? `${allOut}${first ? ", or out of circulation" : ""}.`;
  }
  if (!first) return `The copy ${book.key} is on loan to someone else.`;
  if (first.state !== "lost") return first;
  return `The copy ${book.key} is marked as lost. If it is not, put it back in circulation first.`;
}

/** What a desk has done that would end a loan which began at `lentAt`. */
async function endSince(
  db: Kysely<Tables>,
  barcode: string,
  lentAt: number,
): Promise<{ at: number; how: string } | undefined> {
  const returns = db.selectFrom("returns").select("returned_at").where("barcode", "=", barcode);
  const back = await returns.where("returned_at", ">=", lentAt).limit(1).executeTakeFirst();
  if (back) return { at: back.returned_at, how: "checked in" };
  const losses = db
    .selectFrom("markings")
    .select("marked_at")
    .where((eb) => eb.and({ barcode, state: "lost" }));
  const loss = await losses.where("marked_at", ">=", lentAt).limit(1).executeTakeFirst();
  return loss && { at: loss.marked_at, how: "marked as lost" };
}

async function loanDaysOfPlan(db: Kysely<Tables>, memberId: string): Promise<number | null | undefined> {
  const plans = db.selectFrom("plans").innerJoin("members", "plan_id", "plans.id").select("loan_days");
  return (await plans.where("members.id", "=", memberId).executeTakeFirst())?.loan_days;
}

/** A day that the row leaves out is one loan period from the other. No loan begins in the future. */
function periodOf(entry: LoanEntry, terms: Settings, warn: Warn): { lentOn: string; dueOn: string } {
  const { timeZone, loanDays } = terms;
  const today = dayAt(Date.now(), timeZone);
  if (entry.lentOn && entry.lentOn > today)
    warn(`${entry.lentOn} is in the future, so the book counts as lent today.`);
  const given = entry.lentOn ?? (entry.dueOn ? addDays(entry.dueOn, -loanDays) : today);
  const lentOn = daysBetween(given, today) < 0 ? today : given;
  const dueOn = nextOpenDay(entry.dueOn ?? addDays(lentOn, loanDays), terms);
  if (entry.dueOn && entry.dueOn !== dueOn)
    warn(`The library is closed on ${entry.dueOn}, so the book is due on ${dueOn}.`);
  if (!entry.dueOn && !entry.lentOn)
    warn(`The row has no dates, so the book counts as lent today and due on ${dueOn}.`);
  return { lentOn, dueOn };
}

async function lend(
  { db, session }: Work,
  { lending, lentAt, renewals }: Extract<Step, { to: "lend" }>,
): Promise<void> {
  await session.desk.checkOut(lending, { at: lentAt, client: IMPORTED });
  if (renewals > 0)
    await db.updateTable("loans").set({ renewals }).where("id", "=", lending.loanId).execute();
}
