import { History, Pencil, Printer, ScanBarcode, UserX } from "lucide-react";
import { type ReactElement, useState } from "react";
import { useSearchParams } from "wouter";
import { type Member, Members } from "../../../../shared/library/members.ts";
import { useRow } from "../../../bus/react/index.ts";
import { countryName } from "../../ui/countries.ts";
import {
  Badge,
  Button,
  EmptyState,
  Facts,
  formatDay,
  LinkButton,
  List,
  Page,
  plural,
  Section,
} from "../../ui/index.ts";
import { MemberWaits } from "../holds/waiting-lists.tsx";
import { LatestLoans } from "../loans/loan-history.tsx";
import { LoanRow } from "../loans/loan-row.tsx";
import { MarkCopyDialog } from "../loans/mark-copy.tsx";
import { BackLink } from "../staff/links.tsx";
import { loansOf, planOf, type Records } from "../staff/records.ts";
import { WithRecords } from "../staff/use-records.tsx";
import { useCan } from "../viewer.ts";
import { AccountActions } from "./account-actions.tsx";
import { sharersOfEmail } from "./doubles.ts";
import { MemberForm } from "./member-form.tsx";
import { MemberNotices } from "./member-notices.tsx";
import { ROLE_NAMES, Standing } from "./member-row.tsx";
import { MergeDialog } from "./merge-dialog.tsx";

/** "Ann Lee, Bo Lee and 28 others". */
function someNames(members: Member[]): string {
  const names = members.slice(0, 3).map(({ name }) => name);
  if (members.length > names.length) names.push(plural(members.length - names.length, "other"));
  return new Intl.ListFormat("en-GB").format(names);
}

function MemberDetails({ member, records }: { member: Member; records: Records }): ReactElement {
  const [editing, setEditing] = useState(false);
  const [showingHistory, setShowingHistory] = useState(false);
  const [search, setSearch] = useSearchParams();
  const [merging, setMerging] = useState<{ other?: Member } | undefined>(() => {
    const other = records.members.get(search.get("merge") ?? "");
    return other && { other };
  });
  const stopMerging = (): void => {
    setMerging(undefined);
    if (search.has("merge")) setSearch({}, { replace: true });
  };
  const mayMerge = useCan("members/merge");
  const { id, card, email, address, role, group, phone, expiresOn } = member;
  const sharers = sharersOfEmail(records, member);
  const plan = planOf(records, member);
  const loans = loansOf(records, id);
  const lines = address && [address.street, address.city, address.postcode, countryName(address.country)];
  const facts = {
    Card: <span className="code">{card}</span>,
    ...(group && { Group: group }),
    Plan: plan ? `${plan.name}, ${plural(plan.booksAllowed, "book")}` : "Not known",
    Role: ROLE_NAMES[role],
    ...(email && { Email: <a href={`mailto:${encodeURIComponent(email).replace("%40", "@")}`}>{email}</a> }),
    ...(sharers.length > 0 && { "Same email as": someNames(sharers) }),
    ...(phone && { Phone: phone }),
    ...(expiresOn && { "Member until": formatDay(expiresOn) }),
    ...(member.suspended && { Borrowing: <Badge tone="bad">Suspended</Badge> }),
    ...(lines && { Address: lines.filter(Boolean).join(", ") }),
  };
  return (
    <>
      <div className="card stack">
        <div className="record-facts">
          <Facts facts={facts} />
        </div>
        <div className="cluster">
          <LinkButton small variant="primary" icon={ScanBarcode} href={`/desk?member=${id}`}>
            Lend
          </LinkButton>
          <Button small icon={Pencil} onClick={() => setEditing(true)}>
            Edit
          </Button>
          <LinkButton small icon={Printer} href={`/labels?member=${id}`}>
            Print card
          </LinkButton>
        </div>
      </div>
      <MemberNotices member={member} records={records} onMerge={(other) => setMerging({ other })} />
      <Section title="On loan" actions={<Standing member={member} records={records} always />}>
        {loans.length > 0 && (
          <List label="On loan">
            {loans.map((loan) => (
              <LoanRow key={loan.barcode} loan={loan} records={records} />
            ))}
          </List>
        )}
        {!showingHistory && (
          <Button
            small
            variant="quiet"
            icon={History}
            className="show-more"
            onClick={() => setShowingHistory(true)}
          >
            Show past loans
          </Button>
        )}
      </Section>
      {showingHistory && (
        <Section title="History">
          <LatestLoans memberId={id} records={records} />
        </Section>
      )}
      <MemberWaits member={member} records={records} />
      {useCan("members/change-role") && (
        <AccountActions member={member} booksOut={loans.length} onMerge={() => setMerging({})} />
      )}
      {merging && mayMerge && (
        <MergeDialog member={member} records={records} {...merging} onClose={stopMerging} />
      )}
      {editing && <MemberForm records={records} member={member} onClose={() => setEditing(false)} />}
    </>
  );
}

export function MemberPage({ id }: { id: string }): ReactElement {
  const member = useRow(Members, id).row;
  return (
    <Page title={member?.name ?? "Member"} lead={<BackLink href="/members">All members</BackLink>}>
      <WithRecords>
        {(records) =>
          member ? (
            <MemberDetails member={member} records={records} />
          ) : (
            <EmptyState icon={UserX} title="There is no such member">
              They may have been erased or merged, or added on a device that has not been online since.
            </EmptyState>
          )
        }
      </WithRecords>
      <MarkCopyDialog />
    </Page>
  );
}
