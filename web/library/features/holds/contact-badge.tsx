import type { ReactElement } from "react";
import type { Member } from "../../../../shared/library/members.ts";
import { Badge } from "../../ui/index.ts";

/** Whether no notice can reach them, so that a person must. */
export function isOutOfReach({ hasAccount, email }: Member): boolean {
  return !hasAccount && !email;
}

export function ContactBadge({ member }: { member: Member }): ReactElement | null {
  if (member.hasAccount) return null;
  return isOutOfReach(member) ? <Badge tone="warn">No app or email</Badge> : <Badge>No app</Badge>;
}
