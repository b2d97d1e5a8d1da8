// What a batch still wants of a file that it names.
import { type BatchRef, CODES, type Outcome } from "../../../shared/bus/protocol/wire.ts";
import { readBatchFrom } from "../outbox/log.ts";
import type { FileHolder, UnsentFile } from "../storage/format.ts";
import { type Account, readState } from "../storage/state.ts";
import type { Reader } from "../storage/store.ts";

/** In order: where a file has several batches, the first of these that any of them has decides. */
export const STANDINGS = ["accepted", "waiting", "listed", "delivered", "given up"] as const;
export type Standing = (typeof STANDINGS)[number];

/** The server has accepted the waiting batches up to `acceptedUpTo`, but the store is too full to record that. */
export type KnownAccount = Account & { acceptedUpTo?: number };

function hasRun(outcome: Outcome): boolean {
  return outcome.status === "accepted" || outcome.code === CODES.fileLost;
}

export async function standingOf(
  reader: Reader,
  { settled, acceptedUpTo = 0 }: KnownAccount,
  { id, sequence, isDelivered }: FileHolder,
): Promise<Standing> {
  if (isDelivered) return "delivered";
  if (sequence > settled) return sequence > acceptedUpTo ? "waiting" : "accepted";
  const problem = (await reader.get("problem", id))?.outcome;
  if (problem) return hasRun(problem) ? "accepted" : "listed";
  const logged = await readBatchFrom(reader, sequence);
  const { outcome } =
    logged?.id === id
      ? logged
      : ((await readState(reader))?.unlisted?.findLast((note) => note.id === id) ?? {});
  // Where neither the history nor a note has the batch, the server will say.
  return outcome && !hasRun(outcome) ? "given up" : "accepted";
}

export function withoutDeliveries({ batches }: UnsentFile): BatchRef[] {
  return batches.map(({ id, sequence }) => ({ id, sequence }));
}
