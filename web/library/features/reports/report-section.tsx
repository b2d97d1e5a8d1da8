import { Download } from "lucide-react";
import { type ReactElement, type ReactNode, useState } from "react";
import { type ReportList, reportPath } from "../../../../shared/library/export/report-lists.ts";
import type { Days } from "../../../../shared/library/reports.ts";
import { Button, Notice, Section } from "../../ui/index.ts";
import { download } from "../export/download.ts";

interface ReportSectionProps {
  title: string;
  lead?: string;
  list: ReportList;
  days: Days;
  children: ReactNode;
}

/** One list of a report, with the button that saves the whole of it. */
export function ReportSection({ title, lead, list, days, children }: ReportSectionProps): ReactElement {
  const [busy, setBusy] = useState(false);
  const [problem, setProblem] = useState<string>();

  async function save(): Promise<void> {
    const { from, to } = days;
    setBusy(true);
    setProblem(await download(`${reportPath(list)}?from=${from}&to=${to}`, `${list}-${from}-to-${to}.csv`));
    setBusy(false);
  }

  const button = (
    <Button
      small
      icon={Download}
      busy={busy}
      className="no-print"
      aria-label={`${title} as CSV`}
      onClick={save}
    >
      CSV
    </Button>
  );
  return (
    <Section title={title} lead={lead} actions={button}>
      {problem && <Notice tone="bad">{problem}</Notice>}
      {children}
    </Section>
  );
}
