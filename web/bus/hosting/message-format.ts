// The messages between tabs and the worker. An old tab may meet a new worker, and a new tab an old one:
// fields may be added, never changed. decode-call.ts reads the calls.
import type { ShownBatch } from "../outbox/withdraw.ts";
import type { NewBatch, Streams } from "../storage/format.ts";
import type { Interest } from "../sync/interest.ts";
import type { Acknowledgement, Action, Announcement, Call, Urgency } from "./calls.ts";

/** The field that is set says which action it is. */
export interface ActionFields {
  batches?: NewBatch[];
  setUser?: string | null;
  cancel?: string;
  /** With `cancel`. */
  shown?: ShownBatch;
  retry?: [id: string, newId: string];
  dismiss?: string;
  /** With `retry` or `dismiss`. */
  followers?: string[];
  forget?: string;
  delivered?: Streams["delivered"];
  numbering?: string;
}

export interface CallMessage {
  tab: string;
  /** `null` when the tab leaves. */
  interest?: Interest | null;
  handover?: ActionFields & { number: number; user: string | undefined };
  sync?: Urgency;
}

/**
 * The `type` of a tab's messages where its app has files, results or followers. A worker of release 0.1.0 would
 * take such batches and drop those parts. It ignores this type, so the page runs the engine until it is updated.
 */
export function forNewerWorker(channel: string): string {
  return `${channel} 2`;
}

/** What a tab posts to the worker, with a port for the answer. It may post further calls to that port. */
export interface WorkerMessage {
  /** The bus's channel, or `forNewerWorker` of it. */
  type: string;
  call: CallMessage;
}

/** What goes over the broadcast channel that a profile's tabs and worker share. */
export interface Broadcast extends Announcement {
  /** A tab that hosts an engine repeats its calls to the others. */
  relayed?: CallMessage;
  /** With `relayed`: the tab's claim in the election, if it makes one. */
  rank?: string;
}

export type WorkerAnswer =
  /** The call came by a port, and the worker is awake to handle it. Another answer follows. */
  | { kind: "heard" }
  | { kind: "handled"; acknowledgement: Acknowledgement }
  /** The tab is to handle the call itself. */
  | { kind: "declined" };

export type AnswerMessage = string | boolean | null;

function encodeAction(action: Action): ActionFields {
  switch (action.kind) {
    case "send":
      return { batches: action.batches };
    case "setUser":
      return { setUser: action.user };
    case "cancel":
      return { cancel: action.id, shown: action.shown };
    case "retry":
      return { retry: [action.id, action.newId], followers: action.followers };
    case "dismiss":
      return { dismiss: action.id, followers: action.followers };
    case "forgetCollection":
      return { forget: action.name };
    case "markDelivered":
      return { delivered: action.delivered, numbering: action.numbering };
  }
}

export function encodeCall(call: Call): CallMessage {
  const { tab } = call;
  switch (call.kind) {
    case "handover": {
      const { number, user, action } = call.handover;
      return { tab, handover: { ...encodeAction(action), number, user } };
    }
    case "interest":
      return { tab, interest: call.interest, sync: call.urgency };
    case "leave":
      return { tab, interest: null };
    case "nudge":
      return { tab, sync: call.urgency };
  }
}

export function encodeAnswer(answer: WorkerAnswer): AnswerMessage {
  switch (answer.kind) {
    case "heard":
      return null;
    case "declined":
      return false;
    case "handled":
      return answer.acknowledgement.device ?? true;
  }
}

export function decodeAnswer(message: AnswerMessage): WorkerAnswer {
  if (message === null) return { kind: "heard" };
  if (message === false) return { kind: "declined" };
  return { kind: "handled", acknowledgement: message === true ? {} : { device: message } };
}
