import fc from "fast-check";
import { expect, test } from "vitest";
import { stateOf, withState } from "../../../web/bus/outbox/batch-record.ts";
import { isSettled, sendsCommands, transition, UNDONE } from "../../../web/bus/outbox/batch-state.ts";

const accepted = { status: "accepted" };
const rejected = { status: "rejected", code: "rule", reason: "No." };
const failed = { status: "failed", code: "error", reason: "It threw." };
const withdrawn = { status: "rejected", code: "withdrawn", reason: "It was withdrawn." };
const replaced = { status: "rejected", code: "bus/replaced", reason: "It was sent again." };
const tooLarge = { status: "failed", code: "too-large", reason: "Too large." };

const waiting = { kind: "waiting" };
const cancelling = { kind: "cancelling" };
const abandoning = { kind: "abandoning", failure: tooLarge };
const undoing = { kind: "undoing" };
const inErrorQueue = { kind: "failed", outcome: failed };

test.each([
  [waiting, accepted, "accepted", accepted, "unchanged"],
  [waiting, rejected, "rejected", rejected, "list"],
  [waiting, failed, "failed", failed, "list"],
  [cancelling, withdrawn, "cancelled", withdrawn, "unlist"],
  [cancelling, rejected, "cancelled", rejected, "unlist"],
  [cancelling, accepted, "acceptedAfterAll", accepted, "list"],
  [cancelling, failed, "failed", failed, "list"],
  [abandoning, withdrawn, "abandoned", tooLarge, "list"],
  [abandoning, accepted, "acceptedAfterAll", accepted, "list"],
  [undoing, withdrawn, "rejected", UNDONE, "list"],
  [undoing, accepted, "accepted", accepted, "unchanged"],
  [inErrorQueue, accepted, "acceptedAfterAll", accepted, "list"],
  [inErrorQueue, rejected, "rejected", rejected, "list"],
  [inErrorQueue, replaced, "rejected", replaced, "unlist"],
  [{ ...waiting, earlier: rejected }, withdrawn, "rejected", rejected, "unchanged"],
  [{ ...waiting, earlier: failed }, accepted, "acceptedAfterAll", accepted, "list"],
  [{ ...waiting, earlier: accepted }, accepted, "acceptedAfterAll", accepted, "unchanged"],
])("%j answered with %j is %s", (state, answer, kind, outcome, listing) => {
  expect(transition(state, { kind: "answer", outcome: answer })).toEqual({
    state: { kind, outcome },
    listing,
  });
});

test("a cancel takes the commands off a batch, and abandoning does not override it", () => {
  const { state } = transition(waiting, { kind: "cancel" });
  expect([sendsCommands(waiting), sendsCommands(state)]).toEqual([true, false]);
  expect(transition(state, { kind: "abandon", failure: tooLarge }).state).toEqual(cancelling);
});

test("a cancel that finds its batch settled lists an acceptance, and leaves any other outcome alone", () => {
  expect(transition({ kind: "accepted", outcome: accepted }, { kind: "cancel" })).toEqual({
    state: { kind: "acceptedAfterAll", outcome: accepted },
    listing: "list",
  });
  expect(transition(inErrorQueue, { kind: "cancel" })).toEqual({ state: inErrorQueue, listing: "unchanged" });
});

test("a batch that was rejected before a restore is not run after it", () => {
  expect(sendsCommands({ ...waiting, earlier: rejected })).toBe(false);
  expect(sendsCommands({ ...waiting, earlier: failed })).toBe(true);
});

test("every state that a batch can reach is read back as it was stored", () => {
  const answer = (outcome) => ({ kind: "answer", outcome });
  const event = fc.constantFrom(
    { kind: "cancel" },
    { kind: "abandon", failure: tooLarge },
    ...[accepted, rejected, failed, withdrawn, replaced].map(answer),
    "resend",
    "undo",
  );
  fc.assert(
    fc.property(fc.array(event, { maxLength: 8 }), (events) => {
      let batch = { id: "one", sequence: 1 };
      let pointers = { settled: 0, undoneUpTo: 0 };
      for (const event of events) {
        if (typeof event === "string") {
          pointers = { settled: 0, undoneUpTo: event === "undo" ? 1 : 0 };
          continue;
        }
        const { state } = transition(stateOf(batch, pointers), event);
        batch = withState(batch, state);
        if (isSettled(state)) pointers.settled = 1;
        expect(stateOf(batch, pointers)).toEqual(state);
      }
    }),
    { numRuns: 2000 },
  );
});
