import type { NamedFile } from "../../../shared/bus/protocol/files.ts";
import type { BatchRef } from "../../../shared/bus/protocol/wire.ts";
import { returnToUnsent, writeUnsentFile } from "../storage/files.ts";
import type { NewBatch } from "../storage/format.ts";
import { fileKey } from "../storage/keys.ts";
import type { Account } from "../storage/state.ts";
import type { Writer } from "../storage/store.ts";

export function namesFiles({ commands }: NewBatch): boolean {
  return commands.some(({ files }) => files);
}

/**
 * Ties the files that a batch names to that batch, which must be the next in the outbox. Gives the batch with a
 * description of each file that the device holds. A tab describes only those whose bytes it has just stored.
 */
export async function holdFiles(
  writer: Writer,
  account: Account,
  batch: NewBatch,
  { isRetry }: { isRetry: boolean },
): Promise<NewBatch> {
  const { client } = account;
  const holder: BatchRef = { id: batch.id, sequence: account.lastSequence + 1 };

  async function hold(named: NamedFile): Promise<NamedFile> {
    const { id } = named;
    const cached = await writer.get("file cached", id);
    let file = cached?.batches
      ? returnToUnsent(writer, cached)
      : await writer.get("file unsent", fileKey({ client, id }));
    if (named.hash !== undefined && !isRetry && file?.stored !== named.size)
      throw new Error("The browser erased a file before it was stored whole. Send it again.");
    // A retry whose bytes are gone holds the file all the same, so that its user hears of the loss.
    if (named.hash !== undefined && !cached) file ??= { ...named, client, stored: 0, batches: [] };
    const isHalfStored =
      named.hash === undefined && file && file.stored < file.size && file.batches.length === 0;
    if (!file || isHalfStored) return named;
    const { size, type, hash, stored } = file;
    const { accessRevision } = file.batches.length > 0 ? file : account;
    const batches = [...file.batches, holder];
    writeUnsentFile(writer, { id, size, type, hash, client, stored, batches, accessRevision });
    return { id, size, type, hash };
  }

  account.hasSentFiles = true;
  const commands: NewBatch["commands"] = [];
  for (const command of batch.commands) {
    const files: NamedFile[] = [];
    for (const named of command.files ?? []) files.push(await hold(named));
    commands.push(command.files ? { ...command, files } : command);
  }
  return { ...batch, commands };
}
