// The ways in which a file stops being unsent.
import { CODES, type Outcome } from "../../../shared/bus/protocol/wire.ts";
import { readBatchesFrom } from "../outbox/log.ts";
import { updateListing } from "../outbox/problems.ts";
import { dropUnsentFile } from "../storage/files.ts";
import type { StoredBatch } from "../storage/format.ts";
import { fileKey } from "../storage/keys.ts";
import type { Account } from "../storage/state.ts";
import { fits } from "../storage/store.ts";
import { type FileContext, writeFiles } from "./context.ts";

const LOST: Outcome = {
  status: "failed",
  code: CODES.fileLost,
  reason: "This change was saved, but its file was lost before it reached the server. Add the file again.",
};

export function discardUpload(context: FileContext, account: Account, id: string): Promise<void> {
  return writeFiles(context, account, async (writer) => {
    const file = await writer.get("file unsent", fileKey({ client: account.client, id }));
    if (file?.batches.length) dropUnsentFile(writer, file);
  });
}

/** The server has the file whole, so its bytes are now cache. A full store lets go of them at once. */
export async function finishUpload(context: FileContext, sentAs: Account, id: string): Promise<void> {
  const key = fileKey({ client: sentAs.client, id });
  const caching = writeFiles(context, sentAs, async (writer) => {
    const file = await writer.get("file unsent", key);
    // With no batch, a tab is storing it again for a send that is yet to come.
    if (!file?.batches.length) return;
    const { client, size, type, hash, stored, batches, accessRevision } = file;
    const now = context.clock.now();
    writer.remove("file unsent", key);
    writer.put("file cached", id, {
      id,
      client,
      stored,
      batches,
      known: { id, state: "whole", size, type, hash },
      accessRevision,
      checkedAt: now,
      seenAt: now,
    });
  });
  if (!(await fits(caching))) await discardUpload(context, sentAs, id);
}

/** Tells the user that a file can never be sent, by listing the accepted batch that named it last. */
export function loseUpload(
  { update, clock, log }: FileContext,
  { client }: Account,
  id: string,
): Promise<void> {
  log(`The file ${id} is lost.`);
  return update({ priority: "vital", durable: true }, async (losing) => {
    const { writer, state } = losing;
    const { account } = state;
    if (account?.client !== client) return;
    const file = await writer.get("file unsent", fileKey({ client, id }));
    if (file) dropUnsentFile(writer, file);

    const namesIt = ({ sequence, outcome, commands }: StoredBatch): boolean =>
      sequence <= account.settled &&
      (outcome?.status ?? "accepted") === "accepted" &&
      commands.some(({ files }) => files?.some((named) => named.id === id));
    const logged = (await readBatchesFrom(writer, 0)).filter(namesIt).at(-1);
    // Where the history no longer has the batch, the problem is listed under the file's id.
    const erased = file && { id, sequence: account.settled, commands: [], affects: [], sentAt: clock.now() };
    const batch = logged ?? erased;
    if (!batch) return;
    updateListing(losing, { ...batch, outcome: LOST }, "list");
    state.outboxVersion++;
  });
}
