import { type RawBuilder, sql } from "kysely";
import { dayAt } from "../../../../shared/library/calendar.ts";
import type { Context } from "../app.ts";
import type { Session } from "../session.ts";

/** True of the rows of `members` that have no restriction on them now: `restrictionOn`, for a query. */
export async function inGoodStanding(
  { now }: Pick<Context, "now">,
  { settings }: Session,
): Promise<RawBuilder<boolean>> {
  const today = dayAt(now, (await settings.get()).timeZone);
  return sql`(members.suspended = 0 and (members.expires_on is null or members.expires_on >= ${today}))`;
}
