import "./reports.css";
import { Printer, RefreshCw } from "lucide-react";
import { type ReactElement, useContext } from "react";
import {
  type Days,
  LoanReport,
  type Preset,
  RecountReports,
  type Report,
} from "../../../../shared/library/reports.ts";
import { useQuery, useSyncStatus } from "../../../bus/react/index.ts";
import { ago, Button, LibraryName, Loaded, Page, useDraft, useNow, useSend } from "../../ui/index.ts";
import { PeriodForm } from "./period-form.tsx";
import { ReportView } from "./report-view.tsx";

function formatDays({ from, to }: Days): string {
  const format = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeZone: "UTC" });
  return format.formatRange(new Date(from), new Date(to));
}

function Caption({ report }: { report: Report }): ReactElement {
  const library = useContext(LibraryName);
  const { connection } = useSyncStatus();
  const send = useSend();
  const now = useNow();
  const counted = new Date(report.countedAt).toLocaleString(undefined, {
    dateStyle: "long",
    timeStyle: "short",
  });
  return (
    <div className="heading">
      <div>
        <p className="report-letterhead">{library}</p>
        <h2>{formatDays(report)}</h2>
        <p className="small no-print">
          Counted {ago(report.countedAt, now)}
          {connection === "offline" && ". Counting again needs a connection."}
        </p>
        <p className="small report-letterhead">Counted on {counted}</p>
      </div>
      {connection === "online" && (
        <Button small icon={RefreshCw} className="no-print" onClick={() => send(RecountReports())}>
          Count again
        </Button>
      )}
    </div>
  );
}

export default function ReportsScreen(): ReactElement {
  const [period = "last-12-months", setPeriod] = useDraft<Preset | Days>("report.period");
  const state = useQuery(LoanReport({ period }));
  const printButton = (
    <Button icon={Printer} onClick={() => print()}>
      Print
    </Button>
  );
  return (
    <Page title="Reports" wide actions={state.data && printButton}>
      <PeriodForm period={period} shown={state.data} onChange={setPeriod} />
      <Loaded state={state} what="this report">
        {(report) => (
          <div className="report">
            <Caption report={report} />
            <ReportView report={report} />
          </div>
        )}
      </Loaded>
    </Page>
  );
}
