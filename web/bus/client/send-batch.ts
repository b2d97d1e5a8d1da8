import { InvalidMessage } from "../../../shared/bus/errors.ts";
import type { Enclosure } from "./file-support.ts";
import type { HandOver } from "./handover-queue.ts";
import type { Signals } from "./live.ts";
import type { OutboxMirror } from "./outbox-mirror.ts";
import type { StoreFollower } from "./store-follower.ts";
import { isStored, type TrackedBatch } from "./tracked-batch.ts";
import type { Sent } from "./types.ts";

export interface SendContext {
  outbox: OutboxMirror;
  follower: StoreFollower;
  signals: Signals;
  handOver: HandOver;
}

/** Copies what `onSend` gave. A Proxy cannot be handed over, and would fail the batches that go with it. */
export function toMeta(given: Record<string, string> | undefined): Record<string, string> | undefined {
  if (!given) return undefined;
  if (given instanceof Promise) {
    given.catch(console.error);
    throw new InvalidMessage("onSend cannot be async.");
  }
  // Spreading a text, a list or a Map would change it.
  if (typeof given === "object" && !(Symbol.iterator in given)) return { ...given };
  throw new InvalidMessage("onSend must return an object of texts.");
}

/** Shows a batch's predictions at once, and resolves when it is stored. If it cannot be, they are removed. */
export async function sendBatch(
  { outbox, follower, signals, handOver }: SendContext,
  batch: TrackedBatch,
  user: string,
  files: Enclosure | undefined,
): Promise<Sent> {
  const { id } = batch.record;
  // In this order, the write is under way while the prediction is drawn.
  const { handover, stored } = handOver({ kind: "send", batches: [batch.record] }, user, files?.store);
  const outcome = outbox.add(batch, handover.number, follower.state?.revision ?? 0);
  signals.changed();
  try {
    const { device } = await stored;
    outbox.own.acknowledge(id, device);
  } catch (error) {
    // Where a slow worker was asked first, it may have stored the batch after all.
    await follower.refresh();
    if (!isStored(batch)) {
      outbox.remove(batch);
      signals.changed();
      await files?.end({ wasStored: false });
      throw error;
    }
  }
  if (files) await files.end({ wasStored: true });
  return { id, outcome };
}
