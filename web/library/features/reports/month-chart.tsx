import { type ReactElement, useState } from "react";
import type { Report } from "../../../../shared/library/reports.ts";
import { Button } from "../../ui/index.ts";
import { BarTable } from "./bar-table.tsx";

/** A phone has room for this many columns with a name and a figure each. */
const MOST_LABELLED = 12;
/** And for this many names of a month with its year, under narrower columns. */
const MOST_TICKS = 6;

function formatMonth(month: string, options: Intl.DateTimeFormatOptions): string {
  return new Date(`${month}-15`).toLocaleDateString("en", options);
}

function Columns({ months }: Pick<Report, "months">): ReactElement {
  const most = months.reduce((most, { loans }) => Math.max(most, loans), 1);
  const peak = months.findIndex(({ loans }) => loans === most);
  const step = months.length > MOST_LABELLED ? Math.ceil(months.length / MOST_TICKS) : 1;
  return (
    <div className="report-columns" data-large={most > 999 || undefined} aria-hidden="true">
      {months.map(({ month, loans }, index) => (
        <div key={month} className="report-column">
          {(step === 1 || index === peak) && <span className="report-figure">{loans}</span>}
          <span className="report-bar" style={{ height: `${(9 * loans) / most}rem` }} />
          <span className="report-tick">
            {index % step === 0 && (
              <>
                <span>{formatMonth(month, { month: "short" })}</span>
                {(index === 0 || step > 1 || month.endsWith("-01")) && <span>{month.slice(0, 4)}</span>}
              </>
            )}
          </span>
        </div>
      ))}
    </div>
  );
}

/** A screen reader always gets the table, and so does paper where the columns are too narrow for their figures. */
export function MonthChart({ months }: Pick<Report, "months">): ReactElement {
  const [asTable, setAsTable] = useState(false);
  const bars = months.map(({ month, loans }) => ({
    key: month,
    name: formatMonth(month, { month: "long", year: "numeric" }),
    loans,
  }));
  const hidden = months.length > MOST_LABELLED ? "visually-hidden report-on-paper" : "visually-hidden";
  return (
    <div className="card report-months">
      {!asTable && <Columns months={months} />}
      <div className={asTable ? undefined : hidden}>
        <BarTable label="Loans by month" heading="Month" bars={bars} />
      </div>
      <Button small variant="quiet" className="no-print" onClick={() => setAsTable(!asTable)}>
        {asTable ? "Show as a chart" : "Show as a table"}
      </Button>
    </div>
  );
}
