// What the uploader does with the server's word on one of its files.
import type { WireFile } from "../../../shared/bus/protocol/files.ts";
import { HISTORY_MS } from "../../../shared/bus/protocol/limits.ts";
import { returnToUnsent } from "../storage/files.ts";
import type { UnsentFile } from "../storage/format.ts";
import { fileKey } from "../storage/keys.ts";
import type { Account } from "../storage/state.ts";
import { type FileContext, writeFiles } from "./context.ts";
import { discardUpload, finishUpload, keepForOtherBatches, loseUpload } from "./end-upload.ts";
import { changeUnsentFile } from "./review-unsent.ts";

function readUnsent(
  { store }: FileContext,
  { client }: Account,
  id: string,
): Promise<UnsentFile | undefined> {
  return store.read((reader) => reader.get("file unsent", fileKey({ client, id })));
}

/** The server wants the file, which may be paused, or cached since before a restore. */
async function makeDue(context: FileContext, account: Account, id: string): Promise<void> {
  const unsent = await readUnsent(context, account, id);
  if (unsent?.paused)
    await changeUnsentFile(context, account, unsent, { paused: undefined, unknownSince: undefined });
  if (unsent) return;
  await writeFiles(context, account, async (writer) => {
    const cached = await writer.get("file cached", id);
    if (cached?.batches) returnToUnsent(writer, cached);
  });
}

/** A restore has taken the file's batch, which may run again for as long as the history lasts. */
async function pauseOrExpire(
  context: FileContext,
  account: Account,
  id: string,
  serverNow: number,
): Promise<void> {
  const unsent = await readUnsent(context, account, id);
  if (!unsent) return;
  const { unknownSince = serverNow } = unsent;
  if (serverNow - unknownSince > HISTORY_MS) await discardUpload(context, account, id);
  else await changeUnsentFile(context, account, unsent, { paused: true, unknownSince });
}

export async function takeState(
  context: FileContext,
  account: Account,
  file: WireFile,
  serverNow: number,
): Promise<void> {
  const { id } = file;
  switch (file.state) {
    case "awaited":
      if (file.received > 0) context.announce({ uploaded: [id, file.received] });
      return makeDue(context, account, id);
    case "whole":
      if (await keepForOtherBatches(context, account, file)) return;
      return finishUpload(context, account, id);
    case "missing":
      if (await keepForOtherBatches(context, account, file)) return;
      return discardUpload(context, account, id);
    case "damaged":
      await loseUpload(context, account, id);
      return;
    default:
      return pauseOrExpire(context, account, id, serverNow);
  }
}
