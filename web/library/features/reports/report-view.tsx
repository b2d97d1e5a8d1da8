import { ChartColumn } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { Link } from "wouter";
import type { Book } from "../../../../shared/library/catalogue.ts";
import { REPORT_LABELS } from "../../../../shared/library/export/report-lists.ts";
import { Members } from "../../../../shared/library/members.ts";
import type { Report } from "../../../../shared/library/reports.ts";
import { useRow } from "../../../bus/react/index.ts";
import { EmptyState, Facts, plural } from "../../ui/index.ts";
import { BarTable } from "./bar-table.tsx";
import { MonthChart } from "./month-chart.tsx";
import { ReportSection } from "./report-section.tsx";

const figure = (count: number): string => count.toLocaleString("en");
const sumOf = (rows: { loans: number }[]): number => rows.reduce((sum, { loans }) => sum + loans, 0);

function Named({ href, name, detail }: { href: string; name: string; detail?: string }): ReactElement {
  return (
    <>
      <Link href={href}>
        <bdi>{name}</bdi>
      </Link>{" "}
      {detail && <bdi className="report-detail">{detail}</bdi>}
    </>
  );
}

function TitleName({ book }: { book: Book }): ReactElement {
  return <Named href={`/catalogue/${book.id}`} name={book.title} detail={book.author} />;
}

function MemberName({ id }: { id: string }): ReactNode {
  const { row, complete } = useRow(Members, id);
  if (row) return <Named href={`/members/${id}`} name={row.name} detail={row.group} />;
  return complete ? "A former member" : "A member";
}

function Groups({ report }: { report: Report }): ReactElement {
  const { groups, loansWithNoGroup, loansOfErasedMembers } = report;
  const lead = "By the group that the member was in at the time.";
  return (
    <ReportSection title="Loans by group" lead={lead} list="groups" days={report}>
      <div className="card">
        <BarTable
          label="Loans by group"
          heading="Group"
          bars={groups.map(({ name, loans }) => ({ key: name, name: <bdi>{name}</bdi>, loans }))}
          rest={{
            "Other groups": report.loans - sumOf(groups) - loansWithNoGroup - loansOfErasedMembers,
            [REPORT_LABELS.noGroup]: loansWithNoGroup,
            [REPORT_LABELS.erasedMembers]: loansOfErasedMembers,
          }}
        />
      </div>
    </ReportSection>
  );
}

function ActiveMembers({ report }: { report: Report }): ReactElement {
  const { mostActive, activeMembers, loansOfErasedMembers } = report;
  const others = plural(activeMembers - mostActive.length, "other member");
  const lead = `${plural(activeMembers, "member")} borrowed a book.`;
  return (
    <ReportSection title="Active members" lead={lead} list="active-members" days={report}>
      <div className="card">
        <BarTable
          label="Active members"
          heading="Member"
          bars={mostActive.map(({ id, loans }) => ({ key: id, name: <MemberName id={id} />, loans }))}
          rest={{
            [others]: report.loans - sumOf(mostActive) - loansOfErasedMembers,
            [REPORT_LABELS.erasedMembers]: loansOfErasedMembers,
          }}
        />
      </div>
    </ReportSection>
  );
}

function MostBorrowed({ report }: { report: Report }): ReactElement {
  const { mostBorrowed, titlesBorrowed, loansOfRemovedTitles } = report;
  const others = plural(titlesBorrowed - mostBorrowed.length, "other title");
  const lead = "All the copies of a title count together.";
  return (
    <ReportSection title="Most borrowed" lead={lead} list="most-borrowed" days={report}>
      <div className="card">
        <BarTable
          label="Most borrowed"
          heading="Title"
          bars={mostBorrowed.map((book) => ({
            key: book.id,
            name: <TitleName book={book} />,
            loans: book.loans,
          }))}
          rest={{
            [others]: report.loans - sumOf(mostBorrowed) - loansOfRemovedTitles,
            [REPORT_LABELS.removedTitles]: loansOfRemovedTitles,
          }}
        />
      </div>
    </ReportSection>
  );
}

function NeverBorrowed({ report }: { report: Report }): ReactElement {
  const { neverBorrowed, titles, titlesBorrowed } = report;
  const more = titles - titlesBorrowed - neverBorrowed.length;
  const lead = `${figure(titles - titlesBorrowed)} of ${plural(titles, "title")} had no loan in this period.`;
  return (
    <ReportSection title="Never borrowed" lead={lead} list="never-borrowed" days={report}>
      {neverBorrowed.length > 0 && (
        <ul className="card report-titles" aria-label="Never borrowed">
          {neverBorrowed.map((book) => (
            <li key={book.id}>
              <TitleName book={book} />
            </li>
          ))}
          {more > 0 && <li className="muted">and {figure(more)} more, in the CSV file</li>}
        </ul>
      )}
    </ReportSection>
  );
}

export function ReportView({ report }: { report: Report }): ReactElement {
  if (report.loans === 0) {
    return (
      <EmptyState icon={ChartColumn} title="No loans in this period">
        A loan counts on the day that the book left the desk.
      </EmptyState>
    );
  }
  const facts = {
    Loans: figure(report.loans),
    "Active members": figure(report.activeMembers),
    "Titles borrowed": figure(report.titlesBorrowed),
  };
  return (
    <>
      <div className="card report-totals">
        <Facts facts={facts} />
      </div>
      <ReportSection title="Loans by month" list="months" days={report}>
        <MonthChart months={report.months} />
      </ReportSection>
      <div className="report-lists">
        <Groups report={report} />
        <ActiveMembers report={report} />
        <MostBorrowed report={report} />
        <NeverBorrowed report={report} />
      </div>
    </>
  );
}
