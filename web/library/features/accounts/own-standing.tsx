import type { ReactElement } from "react";
import type { OwnAccount } from "../../../../shared/library/members.ts";
import { restrictionOn } from "../../../../shared/library/standing.ts";
import { formatDay, Notice } from "../../ui/index.ts";
import { useLibraryDay } from "../viewer.ts";

export function OwnStanding({ account }: { account: OwnAccount }): ReactElement | null {
  const restriction = restrictionOn(account, useLibraryDay());
  const lastDay = account.expiresOn && formatDay(account.expiresOn);
  if (!restriction) return lastDay ? <p className="muted">Your membership runs until {lastDay}.</p> : null;
  const title =
    restriction === "suspended" ? "Your borrowing is paused" : `Your membership ended on ${lastDay}`;
  return (
    <Notice tone="warn" title={title}>
      Ask at the desk. Until then you cannot renew, and your queue waits for you.
    </Notice>
  );
}
