import { createHash } from "node:crypto";
import { Rejection } from "../../../shared/bus/errors.ts";
import { describeBytes } from "../../../shared/bus/messages/describe-bytes.ts";
import { fileIdOf, SALT_LENGTH } from "../../../shared/bus/protocol/file-id.ts";
import type { FileInfo, NamedFile } from "../../../shared/bus/protocol/files.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import type { UnitOfWork } from "../runtime/unit-of-work.ts";
import { countUsage, readFileRecord } from "../storage/file-records.ts";
import type { BusDb } from "../storage/tables.ts";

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

/**
 * Gives whether the file is new, or had ended and is awaited again. It writes without reading first, since on
 * PostgreSQL a read would conflict with other users' new files.
 */
async function tryToAwait(
  db: BusDb,
  file: FileInfo,
  { client, user }: Sender,
  now: number,
): Promise<boolean> {
  const awaited = { state: "awaited", received: 0, tries: 0, heard_at: now } as const;
  const written = await db
    .insertInto("bus_files")
    .values({ ...file, user_id: user.id, client, ...awaited })
    .onConflict((conflict) =>
      conflict
        .column("id")
        .doUpdateSet(awaited)
        .where("bus_files.client", "=", client)
        .where("bus_files.state", "in", ["dropped", "damaged"]),
    )
    .returning("id")
    .executeTakeFirst();
  return !!written;
}

/** Permits the upload of a file that a command names, or throws a `Rejection`. It is undone with its batch. */
export async function permitFile(
  { fileLimits: { maxBytes, quotaBytes } }: Runtime,
  unit: UnitOfWork,
  sender: Sender,
  named: NamedFile | undefined,
): Promise<FileInfo> {
  const user = sender.user.id;
  if (named?.hash === undefined || named.id !== fileIdOf(named.id.slice(0, SALT_LENGTH), user, named, sha256))
    throw notAttached();
  const { id, size, type, hash } = named;
  const file = { id, size, type, hash };
  // Behind the fence, so that a batch which has timed out writes nothing more.
  const db = unit.transaction.db.withPlugin(unit.fence);

  const isNew = await tryToAwait(db, file, sender, unit.transaction.now);
  if (!isNew && (await readFileRecord(db, id))?.client !== sender.client) throw notAttached();
  if (isNew && size > maxBytes)
    throw new Rejection(`A file may have at most ${describeBytes(maxBytes)}.`, "bus/file-too-large");
  if (isNew && (await countUsage(db, user, size, 1)) > quotaBytes)
    throw new Rejection(
      `Your files may take at most ${describeBytes(quotaBytes)} together.`,
      "bus/file-quota",
    );
  unit.noteNamedFile(id, { isNew });
  return file;
}
