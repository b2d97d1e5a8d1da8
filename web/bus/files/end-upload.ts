// The ways in which a file stops being unsent.
import { CODES, type Outcome } from "../../../shared/bus/protocol/wire.ts";
import { readBatchesFrom } from "../outbox/log.ts";
import { updateListing } from "../outbox/problems.ts";
import { dropUnsentFile, writeUnsentFile } from "../storage/files.ts";
import { fits } from "../storage/fits.ts";
import type { FileHolder, StoredBatch, UnsentFile } from "../storage/format.ts";
import { fileKey } from "../storage/keys.ts";
import type { Account } from "../storage/state.ts";
import { writeIfAsSeen } from "./change-unsent.ts";
import type { FileContext } from "./context.ts";
import { type KnownAccount, type Standing, standingOf, withoutDeliveries } from "./standing.ts";

const LOST: Outcome = {
  status: "failed",
  code: CODES.fileLost,
  reason: "This change was saved, but its file was lost before it reached the server. Add the file again.",
};

/**
 * The server needs no more of a file for the batches that it has accepted. Another that names it may still run
 * after the file was dropped, so the bytes stay for that one. Resolves with whether they do.
 * In a full store they stay only if the file is `missing`. One that the server has whole goes, to make room.
 */
export async function keepForOtherBatches(
  context: FileContext,
  askedAs: KnownAccount,
  seen: UnsentFile,
  state: "whole" | "missing",
): Promise<boolean> {
  let isKept = false;
  const keeping = writeIfAsSeen(context, askedAs, seen, async (writer, file) => {
    const standings = await Promise.all(file.batches.map((batch) => standingOf(writer, askedAs, batch)));
    const mayRun = (standing?: Standing): boolean => standing === "waiting" || standing === "listed";
    const hasAccepted = standings.includes("accepted");
    isKept = standings.some(mayRun) && (hasAccepted || state === "missing");
    if (!isKept || !hasAccepted) return;
    const batches = file.batches.flatMap((batch, index): FileHolder[] => {
      if (mayRun(standings[index])) return [batch];
      // If the others are given up, the file becomes cache for this one, in case a restore takes it.
      return state === "whole" && standings[index] !== "given up" ? [{ ...batch, isDelivered: true }] : [];
    });
    writeUnsentFile(writer, { ...file, batches });
  });
  if (state === "whole") return (await fits(keeping)) && isKept;
  await keeping;
  return isKept;
}

export function discardUpload(context: FileContext, account: Account, seen: UnsentFile): Promise<void> {
  return writeIfAsSeen(context, account, seen, async (writer, file) => dropUnsentFile(writer, file));
}

/** The server has the file whole, so its bytes are now cache. A full store lets go of them at once. */
export async function finishUpload(context: FileContext, sentAs: Account, seen: UnsentFile): Promise<void> {
  const caching = writeIfAsSeen(context, sentAs, seen, async (writer, file) => {
    const { id, client, size, type, hash, stored, accessRevision } = file;
    const now = context.clock.now();
    writer.remove("file unsent", fileKey(file));
    writer.put("file cached", id, {
      id,
      client,
      stored,
      batches: withoutDeliveries(file),
      known: { id, state: "whole", size, type, hash },
      accessRevision,
      checkedAt: now,
      seenAt: now,
    });
  });
  if (!(await fits(caching))) await discardUpload(context, sentAs, seen);
  context.onUploadFinished();
}

/**
 * Tells the user that a file can never be sent, by listing the accepted batch that named it last.
 * Resolves with `false` where no batch of this device names the file.
 */
export function loseUpload(
  { update, clock, log }: FileContext,
  { client }: Account,
  id: string,
): Promise<boolean> {
  return update({ priority: "vital", durable: true }, async (losing) => {
    const { writer, state } = losing;
    const { account } = state;
    if (account?.client !== client) return false;
    const file = await writer.get("file unsent", fileKey({ client, id }));
    // With no batch, a tab is still storing it, or was when this profile was cloned.
    if (file?.batches.length === 0) return false;
    if (file) dropUnsentFile(writer, file);

    const namesIt = ({ sequence, outcome, commands }: StoredBatch): boolean =>
      sequence <= account.settled &&
      (outcome?.status ?? "accepted") === "accepted" &&
      commands.some(({ files }) => files?.some((named) => named.id === id));
    const logged = (await readBatchesFrom(writer, 0)).filter(namesIt).at(-1);
    // Where the history no longer has the batch, the problem is listed under the file's id.
    const standIn = file && {
      id,
      sequence: account.settled,
      commands: file.namedBy ? [file.namedBy] : [],
      affects: [],
      sentAt: clock.now(),
    };
    const batch = logged ?? standIn;
    if (!batch) return false;
    log(`The file ${id} is lost.`);
    updateListing(losing, { ...batch, outcome: LOST }, "list");
    state.outboxVersion++;
    return true;
  });
}
