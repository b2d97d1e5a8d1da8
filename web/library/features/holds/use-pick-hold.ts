import { type Hold, PickHold } from "../../../../shared/library/holds.ts";
import { toast, useSend } from "../../ui/index.ts";
import { useSendsEmail } from "../email/use-sends-email.ts";
import { nameOf, type Records } from "../staff/records.ts";
import { reachOf } from "./reach.ts";

/** Records that a hold's book is at the desk, and says so if nothing will tell its member. */
export function usePickHold(records: Records): (hold: Hold) => Promise<void> {
  const send = useSend();
  const sendsEmail = useSendsEmail();
  return async ({ id, memberId }) => {
    const member = records.members.get(memberId);
    const reminder = member && reachOf(member, sendsEmail) === "staff" ? ", and let them know" : "";
    if (await send(PickHold({ id })))
      toast(`Keep it at the desk for ${nameOf(records, memberId)}${reminder}.`);
  };
}
