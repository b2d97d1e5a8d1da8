import type { Acknowledgement, Action, Handover } from "../hosting/calls.ts";

export interface QueuedHandover {
  readonly handover: Handover;
  /** Resolves once an engine has stored it. */
  readonly stored: Promise<Acknowledgement>;
}

export type HandOver = (action: Action, user: string | undefined) => QueuedHandover;

/** One handover goes at a time, which keeps their order. Batches that wait their turn together go as one. */
export function createHandoverQueue(deliver: (handover: Handover) => Promise<Acknowledgement>): HandOver {
  let count = 0;
  let previous: Promise<unknown> = Promise.resolve();
  /** The last in the queue, until its turn comes. */
  let joinable: QueuedHandover | undefined;

  return (action, user) => {
    if (
      action.kind === "send" &&
      joinable?.handover.action.kind === "send" &&
      joinable.handover.user === user
    ) {
      joinable.handover.action.batches.push(...action.batches);
      return joinable;
    }

    const handover: Handover = { number: ++count, user, action };
    function takeTurn(): Promise<Acknowledgement> {
      if (joinable?.handover === handover) joinable = undefined;
      return deliver(handover);
    }
    // A failure is for the previous handover's caller to report, and does not stop this one.
    const stored = previous.then(takeTurn, takeTurn);
    joinable = { handover, stored };
    previous = stored;
    return joinable;
  };
}
