// What the uploader does with the server's word on one of its files.
import type { WireFile } from "../../../shared/bus/protocol/files.ts";
import { HISTORY_MS } from "../../../shared/bus/protocol/limits.ts";
import { returnToUnsent } from "../storage/files.ts";
import type { UnsentFile } from "../storage/format.ts";
import { fileKey } from "../storage/keys.ts";
import type { Account } from "../storage/state.ts";
import { changeUnsentFile } from "./change-unsent.ts";
import { type FileContext, writeFiles } from "./context.ts";
import { discardUpload, finishUpload, keepForOtherBatches, loseUpload } from "./end-upload.ts";
import { type KnownAccount, withoutDeliveries } from "./standing.ts";

/** The server wants the file, which may be paused, or delivered or cached since before a restore. */
async function makeDue(
  context: FileContext,
  account: Account,
  id: string,
  unsent: UnsentFile | undefined,
): Promise<void> {
  if (!unsent) {
    await writeFiles(context, account, async (writer) => {
      const cached = await writer.get("file cached", id);
      if (cached?.batches) returnToUnsent(writer, cached);
    });
  } else if (unsent.paused || unsent.batches.some(({ isDelivered }) => isDelivered)) {
    const batches = withoutDeliveries(unsent);
    await changeUnsentFile(context, account, unsent, { paused: undefined, unknownSince: undefined, batches });
  }
}

/** A restore has taken the file's batch, which may run again for as long as the history lasts. */
function pauseOrExpire(
  context: FileContext,
  account: Account,
  unsent: UnsentFile,
  serverNow: number,
): Promise<void> {
  const { unknownSince = serverNow } = unsent;
  if (serverNow - unknownSince > HISTORY_MS) return discardUpload(context, account, unsent);
  return changeUnsentFile(context, account, unsent, { paused: true, unknownSince });
}

export async function takeState(
  context: FileContext,
  account: KnownAccount,
  file: WireFile,
  serverNow: number,
): Promise<void> {
  const { id, state } = file;
  const key = fileKey({ client: account.client, id });
  const unsent = await context.store.read((reader) => reader.get("file unsent", key));
  if (state === "awaited") {
    if (file.received > 0) context.announce({ uploaded: [id, file.received] });
    return makeDue(context, account, id, unsent);
  }
  if (state === "damaged") {
    await loseUpload(context, account, id);
    return;
  }
  // With no batch, a tab is storing it again for a send that is yet to come.
  if (!unsent?.batches.length) return;
  if (state !== "whole" && state !== "missing") return pauseOrExpire(context, account, unsent, serverNow);
  if (await keepForOtherBatches(context, account, unsent, state)) return;
  if (state === "whole") await finishUpload(context, account, unsent);
  else await discardUpload(context, account, unsent);
}
