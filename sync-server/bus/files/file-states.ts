// What the sender of a file, and those who read it, are told.
import type { FileQuestions, WireFile } from "../../../shared/bus/protocol/files.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { chunks } from "../storage/chunks.ts";
import { isOutage } from "../storage/dialect.ts";
import { type FileRecord, isIncoming, readAwaitedFiles, readFileRecords } from "../storage/file-records.ts";
import type { Sender } from "./permit.ts";

const CHECKS_AT_ONCE = 4;
/** After this long, the reply leaves out the rest of `reading`, and the client asks for those again. */
const CHECK_BUDGET_MS = 2000;

export function isSentBy(record: FileRecord | undefined, { client, user }: Sender): record is FileRecord {
  return record?.client === client && record.user_id === user.id;
}

export function stateForSender(record: FileRecord): WireFile {
  const { id, size, type, hash, state, received } = record;
  if (isIncoming(record)) return { id, state: "awaited", size, received };
  if (state === "whole") return { id, state, size, type, hash };
  return { id, state: state === "damaged" ? state : "missing" };
}

export async function stateForReader(
  runtime: Runtime,
  reader: Sender,
  id: string,
  record: FileRecord | undefined,
): Promise<WireFile> {
  // After a restore, the sender's cached copy may be the only one. These two answers have it kept.
  if (!record) return { id, state: "unknown" };
  const isOnItsWay =
    record.state === "awaited" && runtime.clock.now() - record.heard_at < runtime.fileLimits.missingAfterMs;
  if (isIncoming(record) && isSentBy(record, reader))
    return isOnItsWay ? stateForSender(record) : { id, state: "unknown" };

  try {
    if (!(await runtime.mayRead(reader.user, id))) return { id, state: "forbidden" };
  } catch (error) {
    if (isOutage(runtime.transactions.dialect.faultOf(error))) throw error;
    runtime.hooks.onError(error, { during: "mayRead", id });
    return { id, state: "unanswered" };
  }
  return isOnItsWay || record.state === "whole" ? stateForSender(record) : { id, state: "missing" };
}

export async function answerFileQuestions(
  runtime: Runtime,
  asker: Sender,
  { sending, reading = [], lost = [] }: FileQuestions,
): Promise<WireFile[]> {
  const { db, write } = runtime.transactions;
  if (lost.length > 0) {
    await write((transaction) =>
      transaction.db
        .updateTable("bus_files")
        .set({ state: "lost" })
        .where("id", "in", lost)
        .where((row) => row.and({ client: asker.client, user_id: asker.user.id, state: "awaited" }))
        .execute(),
    );
  }

  const records = await readFileRecords(db, [...(sending ?? []), ...reading]);
  const states: WireFile[] = [];
  const began = runtime.clock.now();
  for (const some of chunks(reading, CHECKS_AT_ONCE)) {
    states.push(
      ...(await Promise.all(some.map((id) => stateForReader(runtime, asker, id, records.get(id))))),
    );
    if (runtime.clock.now() - began >= CHECK_BUDGET_MS) break;
  }
  if (!sending) return states;

  for (const id of sending) {
    const record = records.get(id);
    states.push(isSentBy(record, asker) ? stateForSender(record) : { id, state: "unknown" });
  }
  const others = await readAwaitedFiles(db, asker.client, LIMITS.filesPerRequest);
  return [
    ...states,
    ...others.filter((record) => !records.has(record.id) && isSentBy(record, asker)).map(stateForSender),
  ];
}
