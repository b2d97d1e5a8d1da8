// A batch's life. docs/architecture.md draws it.
import { CODES, type Outcome } from "../../../shared/bus/protocol/wire.ts";

/** After a restore of the server, settled batches return to the outbox. `earlier` is what was reported then. */
interface InOutbox {
  earlier?: Outcome;
}

/** A batch that the server has yet to answer. Whether a request is under way is not part of its state. */
export type OutboxState =
  /** It is to run. */
  | ({ kind: "waiting" } & InOutbox)
  /** The user cancelled it. An earlier attempt may have arrived, so only the server can say whether in time. */
  | ({ kind: "cancelling" } & InOutbox)
  /** It can never be delivered. The user is told `failure`, once the server agrees that it has not run. */
  | ({ kind: "abandoning"; failure: Outcome } & InOutbox)
  /** The server was restored, and its operator chose that what it lost stays lost. */
  | ({ kind: "undoing" } & InOutbox);

export type SettledState =
  /** "Plainly accepted": it ran, as the user expects. Nothing is listed, and its record is rewritten only to add results. */
  | { kind: "accepted"; outcome: Outcome }
  /** It ran, though the user had cancelled it or been told that it failed. */
  | { kind: "acceptedAfterAll"; outcome: Outcome }
  | { kind: "rejected"; outcome: Outcome }
  /** It is in the server's error queue, where an operator may still retry or discard it. */
  | { kind: "failed"; outcome: Outcome }
  /** The user cancelled it, and it did not take effect. */
  | { kind: "cancelled"; outcome: Outcome }
  | { kind: "abandoned"; outcome: Outcome };

export type BatchState = OutboxState | SettledState;

export type BatchEvent =
  | { kind: "cancel" }
  | { kind: "abandon"; failure: Outcome }
  /** The server's word on the batch, in the reply to a send or from the error queue. */
  | { kind: "answer"; outcome: Outcome };

export interface Transition {
  state: BatchState;
  /** What happens to the batch's place among the problems, which the user sees until they dismiss them. */
  listing: "list" | "unlist" | "unchanged";
}

export const ACCEPTED: SettledState = { kind: "accepted", outcome: { status: "accepted" } };

export const UNDONE = {
  status: "rejected",
  code: "undone",
  reason: "The server was set back to before this change.",
} as const satisfies Outcome;

export function isSettled(state: BatchState): state is SettledState {
  return "outcome" in state;
}

/** The outcome that has been reported for the batch, if any has. */
export function reportedOutcome(state: BatchState): Outcome | undefined {
  return isSettled(state) ? state.outcome : state.earlier;
}

/** Any other batch is sent with no commands, which tells the server never to run it unless it already has. */
export function sendsCommands(state: BatchState): boolean {
  return state.kind === "waiting" && state.earlier?.status !== "rejected";
}

/** Gives a batch's next state. An event that does not apply leaves the same state. */
export function transition(state: BatchState, event: BatchEvent): Transition {
  switch (event.kind) {
    case "cancel":
      // The tab had not yet seen it settle. Any other outcome is listed already.
      if (state.kind === "accepted")
        return { state: { kind: "acceptedAfterAll", outcome: state.outcome }, listing: "list" };
      if (isSettled(state)) return { state, listing: "unchanged" };
      return { state: { kind: "cancelling", earlier: state.earlier }, listing: "unchanged" };

    case "abandon":
      if (state.kind !== "waiting" && state.kind !== "undoing") return { state, listing: "unchanged" };
      return {
        state: { kind: "abandoning", failure: event.failure, earlier: state.earlier },
        listing: "unchanged",
      };

    case "answer": {
      const next = answered(state, event.outcome);
      const reported = reportedOutcome(state);
      // The user has been told this once, and may have dismissed it.
      if (reported?.status === next.outcome.status)
        return { state: { ...next, outcome: reported }, listing: "unchanged" };
      return { state: next, listing: listingOf(next) };
    }
  }
}

function answered(state: BatchState, outcome: Outcome): SettledState {
  if (outcome.status === "accepted") {
    const wasWithdrawn = state.kind === "cancelling" || state.kind === "abandoning";
    const hadAnOutcome = reportedOutcome(state) !== undefined;
    return { kind: wasWithdrawn || hadAnOutcome ? "acceptedAfterAll" : "accepted", outcome };
  }
  if (outcome.status === "failed") return { kind: "failed", outcome };

  // Whoever refused a cancelled batch, and for whatever reason, the user has what they asked for.
  if (state.kind === "cancelling") return { kind: "cancelled", outcome };
  if (outcome.code === CODES.withdrawn) {
    // The server only confirms that the batch never ran. The reason is known here.
    if (state.kind === "abandoning") return { kind: "abandoned", outcome: state.failure };
    if (state.kind === "undoing") return { kind: "rejected", outcome: UNDONE };
  }
  return { kind: "rejected", outcome };
}

function listingOf({ kind, outcome }: SettledState): Transition["listing"] {
  if (kind === "accepted") return "unchanged";
  // A replaced batch is one that the user has sent again, and the new one speaks for both.
  const wasReplaced = outcome.status === "rejected" && outcome.code === CODES.replaced;
  return kind === "cancelled" || wasReplaced ? "unlist" : "list";
}
