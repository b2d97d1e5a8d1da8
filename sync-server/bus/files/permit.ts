import { createHash } from "node:crypto";
import { sql } from "kysely";
import { Rejection } from "../../../shared/bus/errors.ts";
import { describeBytes } from "../../../shared/bus/messages/describe-bytes.ts";
import { type FileInfo, fileIdOf, type NamedFile, SALT_LENGTH } from "../../../shared/bus/protocol/files.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import type { UnitOfWork } from "../runtime/unit-of-work.ts";
import { readFileRecord } from "../storage/file-records.ts";
import type { BusDb } from "../storage/tables.ts";

/** The least that a file counts against a quota, so that the quota bounds their number too. */
const LEAST_COST = 1000;

export interface Sender {
  client: string;
  user: User;
}

const sha256 = (text: string): string => createHash("sha256").update(text).digest("hex");

function notAttached(): Rejection {
  return new Rejection(
    "This change names a file that was not attached on this device.",
    "bus/file-not-attached",
  );
}

async function usedBytes(db: BusDb, user: string): Promise<number> {
  const { used } = await db
    .selectFrom("bus_files")
    .select(
      sql<unknown>`sum(case when size < ${sql.lit(LEAST_COST)} then ${sql.lit(LEAST_COST)} else size end)`.as(
        "used",
      ),
    )
    .where("user_id", "=", user)
    .where("state", "in", ["awaited", "lost", "whole"])
    .executeTakeFirstOrThrow();
  return Number(used);
}

async function checkLimits({ fileLimits }: Runtime, db: BusDb, user: string, size: number): Promise<void> {
  const { maxBytes, quotaBytes } = fileLimits;
  if (size > maxBytes)
    throw new Rejection(`A file may have at most ${describeBytes(maxBytes)}.`, "bus/file-too-large");
  if ((await usedBytes(db, user)) + Math.max(size, LEAST_COST) > quotaBytes)
    throw new Rejection(
      `Your files may take at most ${describeBytes(quotaBytes)} together.`,
      "bus/file-quota",
    );
}

/** Permits the upload of a file that a command names, or throws a `Rejection`. It is undone with its batch. */
export async function permitFile(
  runtime: Runtime,
  { transaction, fence }: UnitOfWork,
  { client, user }: Sender,
  named: NamedFile,
): Promise<FileInfo> {
  const { id } = named;
  const { now } = transaction;
  // Behind the fence, so that a batch which has timed out writes nothing more.
  const db = transaction.db.withPlugin(fence);
  const known = await readFileRecord(db, id);
  if (known && (known.client !== client || known.user_id !== user.id)) throw notAttached();
  if (known && known.state !== "dropped" && known.state !== "damaged")
    return { id, size: known.size, type: known.type, hash: known.hash };

  if (named.hash === undefined || id !== fileIdOf(id.slice(0, SALT_LENGTH), user.id, named, sha256))
    throw notAttached();
  const { size, type, hash } = named;
  await checkLimits(runtime, db, user.id, size);
  const awaited = { state: "awaited", received: 0, tries: 0, heard_at: now } as const;
  await db
    .insertInto("bus_files")
    .values({ id, user_id: user.id, client, size, type, hash, ...awaited })
    .onConflict((conflict) => conflict.column("id").doUpdateSet(awaited))
    .execute();
  return { id, size, type, hash };
}
