import { InvalidMessage } from "../../../shared/bus/errors.ts";
import type { FileInfo, NamedFile } from "../../../shared/bus/protocol/files.ts";
import type { BatchRef, WireCommand } from "../../../shared/bus/protocol/wire.ts";
import { dropCachedFile, returnToUnsent, writeUnsentFile } from "../storage/files.ts";
import type { NewBatch, UnsentFile } from "../storage/format.ts";
import { fileKey } from "../storage/keys.ts";
import type { Account } from "../storage/state.ts";
import type { Writer } from "../storage/store.ts";

export function namesFiles({ commands }: NewBatch): boolean {
  return commands.some(({ files }) => files);
}

/**
 * Ties the files that a batch names to that batch, which must be the next in the outbox. Gives the batch with a
 * description of each. A tab describes only those whose bytes it has just stored, and the device must hold the others.
 */
export async function holdFiles(
  writer: Writer,
  account: Account,
  batch: NewBatch,
  { isRetry }: { isRetry: boolean },
): Promise<NewBatch> {
  const { client } = account;
  const holder: BatchRef = { id: batch.id, sequence: account.lastSequence + 1 };

  async function hold(named: NamedFile, namedBy: WireCommand): Promise<FileInfo> {
    const { id } = named;
    const cached = await writer.get("file cached", id);
    let file: UnsentFile | undefined = await writer.get("file unsent", fileKey({ client, id }));
    if (cached?.batches || isRetry) file = returnToUnsent(writer, cached) ?? file;
    if (isRetry && named.hash !== undefined) {
      if (!file && cached) dropCachedFile(writer, cached);
      // A retry whose bytes are gone holds the file all the same, so that its user hears of the loss.
      file ??= { ...named, client, stored: 0, batches: [] };
    } else if (!file || file.stored < file.size) {
      throw new InvalidMessage(
        `The file ${id} was not attached in this tab, nor sent from this device and kept. Attach it again.`,
      );
    }
    const { size, type, hash, stored } = file;
    const { accessRevision } = file.batches.length > 0 ? file : account;
    const batches = [...file.batches, holder];
    writeUnsentFile(writer, { id, size, type, hash, client, stored, batches, namedBy, accessRevision });
    return { id, size, type, hash };
  }

  account.hasSentFiles = true;
  const commands: NewBatch["commands"] = [];
  for (const command of batch.commands) {
    const files: FileInfo[] = [];
    for (const named of command.files ?? []) files.push(await hold(named, command));
    commands.push(command.files ? { ...command, files } : command);
  }
  return { ...batch, commands };
}
