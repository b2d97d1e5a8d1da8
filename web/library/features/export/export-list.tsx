import { Download } from "lucide-react";
import { type ReactElement, useState } from "react";
import { EXPORTS, type ExportKind, exportPath } from "../../../../shared/library/export/exports.ts";
import { Button, List, Notice, Row, Section } from "../../ui/index.ts";

const WORDING: Record<ExportKind, { title: string; detail: string }> = {
  catalogue: { title: "Catalogue", detail: "Every title and barcode. It can be imported again." },
  members: { title: "Members", detail: "Names, cards, plans and addresses. Keep it safe." },
  loans: { title: "Loans", detail: "Who borrowed what and when, returned or not." },
};

/** Long enough for the browser to have started saving. */
const KEEP_DOWNLOAD_MS = 60_000;

/** Gives the reason if it fails, which a plain link would have saved as the file. */
async function download(kind: ExportKind): Promise<string | undefined> {
  try {
    const response = await fetch(exportPath(kind));
    if (!response.headers.get("Content-Type")?.startsWith("text/csv"))
      return (await response.json()).error.reason;
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await response.blob());
    link.download = `${kind}-${new Date().toLocaleDateString("sv")}.csv`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), KEEP_DOWNLOAD_MS);
    return undefined;
  } catch {
    return "The library cannot be reached. Try again when you have a connection.";
  }
}

export function ExportList(): ReactElement {
  const [busy, setBusy] = useState<ExportKind>();
  const [problem, setProblem] = useState<string>();

  async function save(kind: ExportKind): Promise<void> {
    setBusy(kind);
    setProblem(await download(kind));
    setBusy(undefined);
  }

  return (
    <Section title="Export" lead="CSV files that any spreadsheet opens.">
      {problem && <Notice tone="bad">{problem}</Notice>}
      <List label="Exports">
        {EXPORTS.map((kind) => (
          <Row
            key={kind}
            {...WORDING[kind]}
            actions={
              <Button
                small
                icon={Download}
                busy={busy === kind}
                aria-label={`Export ${kind}`}
                onClick={() => save(kind)}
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
