import type { Acknowledgement, Action, Handover } from "../hosting/calls.ts";

export interface QueuedHandover {
  readonly handover: Handover;
  /** Resolves once an engine has stored it. */
  readonly stored: Promise<Acknowledgement>;
}

/** `prepare` runs when the action's turn comes. Such an action goes alone, so that its failure is its own. */
export type HandOver = (
  action: Action,
  user: string | undefined,
  prepare?: () => Promise<void>,
) => QueuedHandover;

/** One handover goes at a time, which keeps their order. Batches that wait their turn together go as one. */
export function createHandoverQueue(deliver: (handover: Handover) => Promise<Acknowledgement>): HandOver {
  let count = 0;
  let previous: Promise<unknown> = Promise.resolve();
  /** The last in the queue, until its turn comes. */
  let joinable: QueuedHandover | undefined;

  return (action, user, prepare) => {
    if (
      !prepare &&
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
      return prepare ? prepare().then(() => deliver(handover)) : deliver(handover);
    }
    // A failure is for the previous handover's caller to report, and does not stop this one.
    const stored = previous.then(takeTurn, takeTurn);
    const queued = { handover, stored };
    joinable = prepare ? undefined : queued;
    previous = stored;
    return queued;
  };
}
