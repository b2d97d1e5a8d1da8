import type { Action, Handled, Handover } from "../hosting/calls.ts";

/** Gives the function that hands an action to the engine. One goes at a time, and waiting batches go together. */
export function createHandovers(
  deliver: (handover: Handover) => Promise<Handled>,
): (action: Action, user: string | undefined) => Promise<Handled> {
  let count = 0;
  let last: Promise<unknown> = Promise.resolve();
  let open: { handover: Handover; stored: Promise<Handled> } | undefined;

  return (action, user) => {
    if (action.batches && open?.handover.batches && open.handover.user === user) {
      open.handover.batches.push(...action.batches);
      return open.stored;
    }
    const handover: Handover = { ...action, user, number: ++count };
    const stored = last.then(() => {
      if (open?.handover === handover) open = undefined;
      return deliver(handover);
    });
    open = { handover, stored };
    last = stored.catch(() => {});
    return stored;
  };
}
