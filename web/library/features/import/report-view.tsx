import { type ReactElement, useState } from "react";
import type { ImportReport, LineNote, SampleBook } from "../../../../shared/library/import/report.ts";
import { Button, Facts, List, plural, Row } from "../../ui/index.ts";

const NOTES_AT_A_TIME = 50;

export function ReportCounts({ report, dryRun }: { report: ImportReport; dryRun: boolean }): ReactElement {
  const facts = {
    [dryRun ? "To add" : "Added"]: report.added.toLocaleString("en"),
    Duplicates: report.duplicates.toLocaleString("en"),
    "Not usable": report.rejected.length.toLocaleString("en"),
  };
  return (
    <>
      <Facts facts={facts} />
      {report.duplicates > 0 && (
        <p className="field-hint">A duplicate is already in the catalogue, or earlier in the file.</p>
      )}
      <Notes title={`${plural(report.rejected.length, "row")} not usable`} notes={report.rejected} />
      <Notes title={plural(report.warnings.length, "warning")} notes={report.warnings} />
    </>
  );
}

function Notes({ title, notes }: { title: string; notes: LineNote[] }): ReactElement | null {
  const [shown, setShown] = useState(NOTES_AT_A_TIME);
  if (notes.length === 0) return null;
  return (
    <details className="import-more" open={notes.length <= 3}>
      <summary>{title}</summary>
      <ul className="import-notes">
        {notes.slice(0, shown).map(({ line, reason }, index) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: a line can have the same note twice
          <li key={index}>
            <b>Line {line}</b> <span>{reason}</span>
          </li>
        ))}
      </ul>
      {notes.length > shown && (
        <Button small onClick={() => setShown(shown * 4)}>
          Show more
        </Button>
      )}
    </details>
  );
}

export function SampleBooks({ books }: { books: SampleBook[] }): ReactElement {
  return (
    <List label="First books of the file">
      {books.map(({ line, title, author, year, isbn, copies }) => {
        const when = year !== null && year < 0 ? `${-year} BC` : year;
        const details = [author, when, isbn && `ISBN ${isbn}`, plural(copies, "copy", "copies")];
        return <Row key={line} title={title} detail={details.filter(Boolean).join(" · ")} />;
      })}
    </List>
  );
}
