import type { Kysely } from "kysely";
import { Rejection } from "../../../../shared/bus/index.ts";
import { COVER_TYPE } from "../../../../shared/library/covers.ts";
import { can } from "../../../../shared/library/permissions.ts";
import type { ServerOptions } from "../../../bus/index.ts";
import type { Tables } from "../../database/tables.ts";
import type { LibraryApp } from "../app.ts";

/** Well above the largest photo that the app makes, and no more, since every member's phone downloads it. */
export const MAX_COVER_BYTES = 1_048_576;

export async function isCover(db: Kysely<Tables>, fileId: string): Promise<boolean> {
  const book = await db
    .selectFrom("books")
    .select("id")
    .where("cover", "=", fileId)
    .limit(1)
    .executeTakeFirst();
  return book !== undefined;
}

export async function isCopyPhoto(db: Kysely<Tables>, fileId: string): Promise<boolean> {
  const copies = db.selectFrom("copies").select("barcode").where("photo", "=", fileId);
  return (await copies.limit(1).executeTakeFirst()) !== undefined;
}

export function checkJpeg(file: { type: string } | undefined, refusal: string): void {
  if (file?.type !== COVER_TYPE) throw new Rejection(refusal, "not-a-photo");
}

/** The library's only files are covers, for everyone, and photos of damaged copies, for staff. */
export const coverFiles: ServerOptions<LibraryApp>["files"] = {
  maxBytes: MAX_COVER_BYTES,
  mayRead: async (user, id, { db }) =>
    (can(user.role, "catalogue/read") && (await isCover(db, id))) ||
    (can(user.role, "copies/read") && (await isCopyPhoto(db, id))),
};
