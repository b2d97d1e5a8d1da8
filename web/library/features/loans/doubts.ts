import { dayAt } from "../../../../shared/library/calendar.ts";
import type { Hold } from "../../../../shared/library/holds.ts";
import { restrictionOn } from "../../../../shared/library/standing.ts";
import { doublesOf } from "../members/doubles.ts";
import { nameOf, type Records } from "../staff/records.ts";
import { unbroken } from "./day-wording.ts";

// What the desk says when it hesitates.

export const UNKNOWN = "No copy in the catalogue has this barcode.";

export function doubtOverStanding(memberId: string, records: Records, now: number): string | undefined {
  const member = records.members.get(memberId);
  const restriction = member && restrictionOn(member, dayAt(now, records.settings.timeZone));
  if (!restriction) return undefined;
  return restriction === "suspended"
    ? `${member.name} is suspended.`
    : `The membership of ${member.name} ended on ${unbroken(member.expiresOn ?? "")}.`;
}

export function keptForAnother(holds: Hold[], memberId: string, records: Records): string {
  const member = records.members.get(memberId);
  const doubles = member ? doublesOf(records, member) : [];
  const double = doubles.find(({ id }) => holds.some((hold) => hold.memberId === id));
  return double
    ? `It is being kept for ${double.name}, card ${double.card}, who may be the same person.`
    : `It is being kept for ${nameOf(records, holds[0]?.memberId ?? "")}.`;
}
