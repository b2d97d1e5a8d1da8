import "../staff/slips.css";
import { ArrowLeft, Printer } from "lucide-react";
import type { ReactElement } from "react";
import { Button, EmptyState, formatDay, LinkButton, Page, plural } from "../../ui/index.ts";
import { type Records, titleOfCopy } from "../staff/records.ts";
import { useToday } from "../staff/use-records.tsx";
import { dotted } from "../staff/wording.ts";
import { unbroken } from "./day-wording.ts";
import { slipsFor } from "./overdues.ts";
import { useOverdues } from "./use-overdues.ts";

/** One slip for each member whom the list of overdue loans shows. */
export function OverdueSlips({ records }: { records: Records }): ReactElement {
  const { all, found, group, text } = useOverdues(records);
  const slips = slipsFor(found, all);
  const today = formatDay(useToday(records));
  // Thousands of loans share a few due days, and formatting one is slow.
  const dueDays = new Set(slips.flatMap(({ loans }) => loans.map(({ dueOn }) => dueOn)));
  const written = new Map(Array.from(dueDays, (day) => [day, unbroken(day)]));
  const lead = dotted(plural(slips.length, "slip"), group, text.trim() && `matching “${text.trim()}”`);
  const actions = (
    <>
      <LinkButton small icon={ArrowLeft} href="/loans">
        Back to loans
      </LinkButton>
      {slips.length > 0 && (
        <Button small variant="primary" icon={Printer} onClick={() => print()}>
          Print
        </Button>
      )}
    </>
  );
  return (
    <Page title="Overdue slips" lead={lead} actions={actions}>
      {slips.length === 0 && <EmptyState icon={Printer} title="Nobody needs a slip" />}
      <ul className="slips printout" aria-label="Overdue slips">
        {slips.map(({ memberId, member, group, loans }) => (
          <li key={memberId} className="overdue-slip">
            <div className="overdue-slip-heading">
              <h2>{member?.name}</h2>
              <strong>{group}</strong>
            </div>
            <p>Please bring back {loans.length === 1 ? "this overdue book" : "these overdue books"}.</p>
            {loans.map(({ barcode, dueOn }) => {
              const { title, author } = titleOfCopy(records, barcode);
              return (
                <p key={barcode} className="overdue-slip-book">
                  <strong dir="auto">{title}</strong>
                  {dotted(author, barcode, `due ${written.get(dueOn)}`)}
                </p>
              );
            })}
            <p className="overdue-slip-foot">
              {dotted(records.settings.name, `card ${member?.card}`, today)}
            </p>
          </li>
        ))}
      </ul>
    </Page>
  );
}
