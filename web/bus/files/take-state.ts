// What the uploader does with the server's word on one of its files.
import type { WireFile } from "../../../shared/bus/protocol/files.ts";
import { HISTORY_MS } from "../../../shared/bus/protocol/limits.ts";
import { returnToUnsent } from "../storage/files.ts";
import { fileKey } from "../storage/keys.ts";
import type { Account } from "../storage/state.ts";
import { type FileContext, writeFiles } from "./context.ts";
import { discardUpload, finishUpload, keepForOtherBatches, loseUpload } from "./end-upload.ts";
import { changeUnsentFile } from "./review-unsent.ts";

export async function takeState(
  context: FileContext,
  account: Account,
  file: WireFile,
  serverNow: number,
): Promise<void> {
  const { id } = file;
  const isDone = file.state === "whole" || file.state === "missing";
  if (isDone && (await keepForOtherBatches(context, account, id))) return;
  if (file.state === "whole") return finishUpload(context, account, id).then(context.onUploadFinished);
  if (file.state === "damaged") return void (await loseUpload(context, account, id));
  if (file.state === "missing") return discardUpload(context, account, id);

  const unsent = await context.store.read((reader) =>
    reader.get("file unsent", fileKey({ client: account.client, id })),
  );
  if (file.state === "awaited") {
    if (file.received > 0) context.announce({ uploaded: [id, file.received] });
    if (unsent?.paused)
      await changeUnsentFile(context, account, unsent, { paused: undefined, unknownSince: undefined });
    if (unsent) return;
    return writeFiles(context, account, async (writer) => {
      const cached = await writer.get("file cached", id);
      if (cached?.batches) returnToUnsent(writer, cached);
    });
  }
  // A restore has taken its batch, which may yet run again.
  if (!unsent) return;
  const { unknownSince = serverNow } = unsent;
  if (serverNow - unknownSince > HISTORY_MS) await discardUpload(context, account, id);
  else await changeUnsentFile(context, account, unsent, { paused: true, unknownSince });
}
