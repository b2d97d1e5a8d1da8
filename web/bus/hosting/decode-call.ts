// An engine's reading of the calls in message-format.ts. A page that runs no engine loads none of this.
import type { Action, Call } from "./calls.ts";
import type { ActionFields, CallMessage } from "./message-format.ts";

function decodeAction(fields: ActionFields): Action {
  const { batches, setUser, cancel, shown, retry, dismiss, followers = [], forget, delivered } = fields;
  if (batches) return { kind: "send", batches };
  if (setUser !== undefined) return { kind: "setUser", user: setUser };
  if (cancel !== undefined) return { kind: "cancel", id: cancel, shown };
  if (retry) return { kind: "retry", id: retry[0], newId: retry[1], followers };
  if (dismiss !== undefined) return { kind: "dismiss", id: dismiss, followers };
  if (forget !== undefined) return { kind: "forgetCollection", name: forget };
  if (delivered) return { kind: "markDelivered", delivered, numbering: fields.numbering };
  throw new TypeError("A tab handed over an action that this version of the bus does not know.");
}

export function decodeCall({ tab, interest, handover, sync: urgency }: CallMessage): Call {
  if (handover) {
    const { number, user } = handover;
    return { kind: "handover", tab, handover: { number, user, action: decodeAction(handover) } };
  }
  if (interest) return { kind: "interest", tab, interest, urgency };
  return interest === null ? { kind: "leave", tab } : { kind: "nudge", tab, urgency };
}
