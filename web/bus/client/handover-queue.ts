import type { Acknowledgement, Action, Handover } from "../hosting/calls.ts";

/** Resolves once an engine has stored the action for this user. */
export type HandOver = (action: Action, user: string | undefined) => Promise<Acknowledgement>;

/** One handover goes at a time, which keeps their order. Batches that wait their turn together go as one. */
export function createHandoverQueue(deliver: (handover: Handover) => Promise<Acknowledgement>): HandOver {
  let count = 0;
  let previous: Promise<unknown> = Promise.resolve();
  /** The last in the queue, until its turn comes. */
  let joinable: { handover: Handover; stored: Promise<Acknowledgement> } | undefined;

  return (action, user) => {
    if (
      action.kind === "send" &&
      joinable?.handover.action.kind === "send" &&
      joinable.handover.user === user
    ) {
      joinable.handover.action.batches.push(...action.batches);
      return joinable.stored;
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
    return stored;
  };
}
