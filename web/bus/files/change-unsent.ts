// The uploader decides in one transaction and acts in another. In between, a tab may name the file again.
import { writeUnsentFile } from "../storage/files.ts";
import type { UnsentFile } from "../storage/format.ts";
import { fileKey } from "../storage/keys.ts";
import type { Account } from "../storage/state.ts";
import type { Writer } from "../storage/store.ts";
import { type FileContext, writeFiles } from "./context.ts";

/** Does `work`, unless the file has gone or another batch has named it since `seen` was read. */
export function writeIfAsSeen(
  context: FileContext,
  account: Account,
  seen: UnsentFile,
  work: (writer: Writer, file: UnsentFile) => Promise<void>,
): Promise<void> {
  return writeFiles(context, account, async (writer) => {
    const file = await writer.get("file unsent", fileKey(seen));
    if (file && file.batches.at(-1)?.id === seen.batches.at(-1)?.id) await work(writer, file);
  });
}

export function changeUnsentFile(
  context: FileContext,
  account: Account,
  seen: UnsentFile,
  fields: Partial<Pick<UnsentFile, "paused" | "unknownSince" | "batches">>,
): Promise<void> {
  return writeIfAsSeen(context, account, seen, async (writer, file) =>
    writeUnsentFile(writer, { ...file, ...fields }),
  );
}
