import type { ReactElement } from "react";
import type { Member } from "../../../../shared/library/members.ts";
import { Badge } from "../../ui/index.ts";
import { useSendsEmail } from "../email/use-sends-email.ts";
import { reachOf } from "./reach.ts";

export function ContactBadge({ member }: { member: Member }): ReactElement | null {
  const reach = reachOf(member, useSendsEmail());
  if (reach === "app") return null;
  return reach === "email" ? <Badge>Gets email</Badge> : <Badge tone="warn">No app or email</Badge>;
}
