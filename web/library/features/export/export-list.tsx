import { Download } from "lucide-react";
import { type ReactElement, useState } from "react";
import { exportPath, MARCXML_EXPORT_PATH } from "../../../../shared/library/export/exports.ts";
import { Button, List, Notice, Row, Section } from "../../ui/index.ts";
import { download } from "./download.ts";

interface ExportFile {
  title: string;
  detail: string;
  /** The name of its button. */
  label: string;
  path: string;
}

const FILES: ExportFile[] = [
  {
    title: "Catalogue",
    detail: "Every title and barcode. It can be imported again.",
    label: "Export catalogue",
    path: exportPath("catalogue"),
  },
  {
    title: "Members",
    detail: "Names, cards, plans and addresses. Keep it safe.",
    label: "Export members",
    path: exportPath("members"),
  },
  {
    title: "Loans",
    detail: "Who borrowed what and when, returned or not.",
    label: "Export loans",
    path: exportPath("loans"),
  },
  {
    title: "MARC records",
    detail: "The catalogue and its copies as MARCXML, for Koha or another library system.",
    label: "Export MARC records",
    path: MARCXML_EXPORT_PATH,
  },
];

export function ExportList(): ReactElement {
  const [busy, setBusy] = useState<string>();
  const [problem, setProblem] = useState<string>();

  async function save(path: string): Promise<void> {
    setBusy(path);
    setProblem(await download(path));
    setBusy(undefined);
  }

  return (
    <Section title="Export" lead="CSV files that any spreadsheet opens, and MARC for library systems.">
      {problem && <Notice tone="bad">{problem}</Notice>}
      <List label="Exports">
        {FILES.map(({ title, detail, label, path }) => (
          <Row
            key={path}
            title={title}
            detail={detail}
            actions={
              <Button
                small
                icon={Download}
                busy={busy === path}
                aria-label={label}
                onClick={() => save(path)}
              >
                Export
              </Button>
            }
          />
        ))}
      </List>
    </Section>
  );
}
