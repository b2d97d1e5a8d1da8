import type { Download, FileQuestions, Upload, WireFile } from "../../../shared/bus/protocol/files.ts";
import type { Reply } from "../../../shared/bus/protocol/wire.ts";
import { type Account, readState } from "../storage/state.ts";
import type { Writer } from "../storage/store.ts";
import type { SyncContext } from "../sync/context.ts";
import { envelopeOf } from "../sync/store-reply.ts";
import type { Attempt } from "../sync/transport.ts";

const SILENCE_MS = 30_000;

/** What the engine gives the lanes of files. */
export interface FileContext extends SyncContext {
  /** Tells every tab. */
  announce(announcement: { files?: true; uploaded?: [id: string, bytes: number] }): void;
  /** A cached file has become unsent again. */
  wakeUploader(): void;
  /** An unsent file has become cache. */
  onUploadFinished(): void;
}

export async function postAboutFiles(
  { post, random }: FileContext,
  route: "files" | "upload" | "download",
  account: Account,
  fields: FileQuestions | Omit<Upload, "bytes"> | Download,
  attempt: Pick<Attempt, "abort" | "bytes">,
): Promise<Reply & { files: WireFile[] }> {
  const reply = await post(
    route,
    { ...envelopeOf(account, random), ...fields },
    { ...attempt, silenceMs: SILENCE_MS },
  );
  return { files: [], ...reply };
}

/**
 * Changes files' records, unless the user has changed. It leaves the state record alone, so a write that only
 * deletes is allowed in a full store. Nor does it drop any response to make room.
 */
export async function writeFiles(
  { store, announce }: FileContext,
  { client }: Account,
  work: (writer: Writer, account: Account) => Promise<unknown>,
): Promise<void> {
  await store.write(async (writer) => {
    const account = (await readState(writer))?.account;
    if (account?.client === client) await work(writer, account);
  });
  announce({ files: true });
}
