import "../desk/desk.css";
import { Check, CircleAlert, Info, type LucideIcon, ScanBarcode, TriangleAlert } from "lucide-react";
import { type ReactElement, useState } from "react";
import { type ShelfScan, ShelfScans, type Stocktake } from "../../../../shared/library/stocktake.ts";
import { isPartOf } from "../../../../shared/library/stocktake-rules.ts";
import { Button, EmptyState, plural, Section, type Tone } from "../../ui/index.ts";
import { ScanField } from "../scanning/scan-field.tsx";
import type { Records } from "../staff/records.ts";
import { useTable } from "../use-table.ts";
import { ShelfChooser } from "./shelf-chooser.tsx";
import { type Counter, type LoggedScan, useCounting } from "./use-counting.ts";
import { placeName } from "./wording.ts";

const LOOKS: Record<LoggedScan["kind"], { tone: Tone; icon: LucideIcon }> = {
  counted: { tone: "good", icon: Check },
  odd: { tone: "warn", icon: TriangleAlert },
  unchanged: { tone: "info", icon: Info },
  refused: { tone: "bad", icon: CircleAlert },
};

function ScanItem({ scan, counter }: { scan: LoggedScan; counter: Counter }): ReactElement {
  const { tone, icon: Icon } = LOOKS[scan.kind];
  return (
    <li className="result" data-tone={tone}>
      <Icon />
      <div className="result-text">
        <p className="row-title">{scan.heading}</p>
        <p>{scan.text}</p>
      </div>
      {scan.barcode && (
        <Button small variant="quiet" aria-label={`Undo: ${scan.heading}`} onClick={() => counter.undo(scan)}>
          Undo
        </Button>
      )}
    </li>
  );
}

function Tally({ stocktake, shelf }: { stocktake: Stocktake; shelf: ShelfScan["shelf"] }): string {
  const { rows } = useTable(ShelfScans);
  const barcodes = new Set<string>();
  for (const scan of rows.values()) {
    if (scan.shelf === shelf && isPartOf(stocktake, scan)) barcodes.add(scan.barcode);
  }
  return `${plural(barcodes.size, "book")} scanned here`;
}

export function Counting({ stocktake, records }: { stocktake: Stocktake; records: Records }): ReactElement {
  const counter = useCounting(stocktake, records);
  const [text, setText] = useState("");
  const { shelf, log } = counter;
  if (shelf === undefined) return <ShelfChooser records={records} onChoose={counter.takeShelf} />;

  const [last, ...earlier] = log;
  const scan = (code: string): void => {
    setText("");
    counter.scan(code);
  };
  return (
    <>
      <Section
        title={placeName(shelf)}
        lead={<Tally stocktake={stocktake} shelf={shelf} />}
        actions={
          <Button small onClick={() => counter.takeShelf(undefined)}>
            Change shelf
          </Button>
        }
      >
        <div className="stack stocktake-scanning">
          <ScanField label="Scan each book" value={text} onChange={setText} onScan={scan} />
          <ul className="latest-results" aria-label="Latest scans" aria-live="polite">
            {last && <ScanItem key={last.id} scan={last} counter={counter} />}
          </ul>
          {!last && (
            <EmptyState icon={ScanBarcode} title="Scan every book here">
              A low note means: look at the screen.
            </EmptyState>
          )}
        </div>
      </Section>
      {earlier.length > 0 && (
        <Section title="Earlier">
          <ul className="list" aria-label="Earlier scans">
            {earlier.map((each) => (
              <ScanItem key={each.id} scan={each} counter={counter} />
            ))}
          </ul>
        </Section>
      )}
    </>
  );
}
