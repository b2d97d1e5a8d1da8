import type { Kysely } from "kysely";
import type { Tables } from "../../database/tables.ts";
import { derivedId } from "../../features/derived-id.ts";

// Fingerprints are stored, so the columns of each are fixed: with another, nothing would look untouched.

/** By id, a hash of all that a person can change in a row. A row that is gone has none. */
export type Fingerprints = [id: string, hash: string][];

function fingerprintsOf(rows: { id: string }[]): Fingerprints {
  return rows.map((row) => [row.id, derivedId(JSON.stringify(Object.values(row)))]);
}

export async function titleFingerprints(db: Kysely<Tables>, ids: string[]): Promise<Fingerprints> {
  if (ids.length === 0) return [];
  const columns = [
    "id",
    "title",
    "author",
    "year",
    "isbn",
    "subjects",
    "publisher",
    "shelf",
    "cover",
    "description",
  ] as const;
  return fingerprintsOf(await db.selectFrom("books").select(columns).where("id", "in", ids).execute());
}

/** Whether a desk has given a copy a state, or taken one away. An import gives a state no time. */
export async function wasMarkedAtDesk(db: Kysely<Tables>, barcode: string): Promise<boolean> {
  const copy = db.selectFrom("copies").select("barcode").where("barcode", "=", barcode);
  return (await copy.where("state_at", "is not", null).executeTakeFirst()) !== undefined;
}

export async function memberFingerprints(db: Kysely<Tables>, ids: string[]): Promise<Fingerprints> {
  if (ids.length === 0) return [];
  const members = db
    .selectFrom("members")
    .select(["id", "name", "email", "card", "plan_id", "role", "has_account", "address"])
    .select(["group_name", "phone", "note", "expires_on", "suspended"]);
  return fingerprintsOf(await members.where("id", "in", ids).execute());
}

export async function loanFingerprints(db: Kysely<Tables>, ids: string[]): Promise<Fingerprints> {
  if (ids.length === 0) return [];
  const columns = ["id", "member_id", "renewals", "returned_at", "voided"] as const;
  // A loan that only a closure has moved still counts as untouched.
  const loans = db
    .selectFrom("loans")
    .select(columns)
    .select((eb) => eb.fn.coalesce("moved_from", "due_on").as("due_on"));
  return fingerprintsOf(await loans.where("id", "in", ids).execute());
}
