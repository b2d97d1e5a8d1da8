import type { Kysely } from "kysely";
import type { UndoCounts, Undone } from "../../../../shared/library/import/history.ts";
import type { Tables } from "../../database/tables.ts";
import type { Work } from "../../features/app.ts";
import { eraseMember } from "../../features/members/membership.ts";
import {
  type Fingerprints,
  loanFingerprints,
  memberFingerprints,
  titleFingerprints,
  wasMarkedAtDesk,
} from "./fingerprints.ts";
import { type Part, takeLastPart } from "./journal.ts";

type Count = (kind: keyof UndoCounts, removed: boolean) => void;

/**
 * Undoes the last portion of an import that is still in place: call it until it gives `undefined`. It goes backwards,
 * so that the copies which later rows added are gone before their title's turn comes.
 */
export async function undoLastPart(work: Work, number: number): Promise<Undone | undefined> {
  const part = await takeLastPart(work, number);
  if (!part) return undefined;
  const undone: Undone = { removed: {}, kept: {} };
  const count: Count = (kind, removed) => {
    const counts = removed ? undone.removed : undone.kept;
    counts[kind] = (counts[kind] ?? 0) + 1;
  };
  await removeLoans(work, part, count);
  await removeMembers(work, part, count);
  await removeBooks(work, part, count);
  return undone;
}

async function unchanged(
  db: Kysely<Tables>,
  before: Fingerprints,
  read: (db: Kysely<Tables>, ids: string[]) => Promise<Fingerprints>,
): Promise<Map<string, boolean>> {
  const hashes = new Map(before);
  const now = await read(db, [...hashes.keys()]);
  return new Map(now.map(([id, hash]) => [id, hash === hashes.get(id)]));
}

/** Whether a table has a row with a value in a column. */
async function mentions<Table extends keyof Tables>(
  db: Kysely<Tables>,
  table: Table,
  column: keyof Tables[Table] & string,
  value: string,
): Promise<boolean> {
  const rows = db.selectFrom(table as keyof Tables).select((eb) => eb.lit(1).as("found"));
  return !!(await rows.where(db.dynamic.ref(column), "=", value).limit(1).executeTakeFirst());
}

async function removeLoans({ db, session }: Work, part: Part, count: Count): Promise<void> {
  for (const [id, isUntouched] of await unchanged(db, part.loans, loanFingerprints)) {
    count("loans", isUntouched);
    if (isUntouched) await session.desk.removeLoan(id);
  }
}

async function removeMembers(work: Work, part: Part, count: Count): Promise<void> {
  const { db, session } = work;
  for (const [id, isUnchanged] of await unchanged(db, part.members, memberFingerprints)) {
    const isUntouched =
      isUnchanged &&
      !(await mentions(db, "loans", "member_id", id)) &&
      !(await mentions(db, "links", "member_id", id)) &&
      !(await mentions(db, "member_aliases", "member_id", id));
    count("members", isUntouched);
    if (isUntouched) await eraseMember(work, await session.members.get(id));
  }
}

/** A title that someone has edited or waits for stays with all its copies. A copy that was lent or marked keeps its title. */
async function removeBooks({ db, session }: Work, part: Part, count: Count): Promise<void> {
  const untouched = await unchanged(db, part.titles, titleFingerprints);
  for (const [id, isUnchanged] of untouched) {
    const isEdited = !isUnchanged && !(await session.lookups.isAllLookedUp(id));
    untouched.set(id, !isEdited && !(await mentions(db, "queue_entries", "book_id", id)));
  }

  for (const [barcode, bookId] of part.copies) {
    if ((await session.copies.find(barcode))?.bookId !== bookId) continue;
    const isUntouched =
      untouched.get(bookId) === true &&
      !(await mentions(db, "loans", "barcode", barcode)) &&
      !(await wasMarkedAtDesk(db, barcode));
    count("copies", isUntouched);
    if (isUntouched) await session.copies.remove(barcode);
  }
  for (const id of part.titleIds.filter((each) => untouched.has(each))) {
    const isInUse =
      (await mentions(db, "copies", "book_id", id)) || (await mentions(db, "loans", "book_id", id));
    const isUntouched = untouched.get(id) === true && !isInUse;
    count("titles", isUntouched);
    if (isUntouched) await session.books.remove(id);
  }
}
