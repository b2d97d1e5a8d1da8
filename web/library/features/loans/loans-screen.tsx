import "./overdues.css";
import { BookOpen } from "lucide-react";
import { type ReactElement, useState } from "react";
import { useSearchParams } from "wouter";
import { Loans } from "../../../../shared/library/loans.ts";
import { useView } from "../../../bus/react/index.ts";
import { EmptyState, List, Page, Segments } from "../../ui/index.ts";
import { type Records, soonestDue } from "../staff/records.ts";
import { ShowMore, usePaging } from "../staff/show-more.tsx";
import { WithRecords } from "../staff/use-records.tsx";
import { LatestLoans } from "./loan-history.tsx";
import { LoanRow } from "./loan-row.tsx";
import { MarkCopyDialog } from "./mark-copy.tsx";
import { OverdueList } from "./overdue-list.tsx";
import { OverdueSlips } from "./overdue-slips.tsx";
import { countBooks } from "./overdues.ts";
import { useOverdues } from "./use-overdues.ts";

function AllOut({ records }: { records: Records }): ReactElement {
  const paging = usePaging("out");
  const loans = useView(Loans, { compare: soonestDue, limit: paging.limit });
  if (records.loans.size === 0) return <EmptyState icon={BookOpen} title="Every book is in" />;
  return (
    <>
      <List label="All loans">
        {loans.rows.map((loan) => (
          <LoanRow key={loan.barcode} loan={loan} records={records} withMember />
        ))}
      </List>
      <ShowMore paging={paging} total={loans.total} />
    </>
  );
}

function LoanLists({ records }: { records: Records }): ReactElement {
  const [view, setView] = useState<"overdue" | "out" | "history">("overdue");
  const overdues = useOverdues(records);
  const views = [
    { value: "overdue", label: `Overdue (${countBooks(overdues.all)})` },
    { value: "out", label: `All out (${records.loans.size})` },
    { value: "history", label: "History" },
  ] as const;
  return (
    <div className="stack">
      <Segments label="Which loans" value={view} options={views} onChange={(chosen) => setView(chosen)} />
      {view === "overdue" && <OverdueList overdues={overdues} records={records} />}
      {view === "out" && <AllOut records={records} />}
      {view === "history" && <LatestLoans records={records} />}
    </div>
  );
}

export default function LoansScreen(): ReactElement {
  const [parameters] = useSearchParams();
  if (parameters.has("slips"))
    return <WithRecords>{(records) => <OverdueSlips records={records} />}</WithRecords>;
  return (
    <Page title="Loans">
      <WithRecords>{(records) => <LoanLists records={records} />}</WithRecords>
      <MarkCopyDialog />
    </Page>
  );
}
