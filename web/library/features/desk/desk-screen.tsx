import "./desk.css";
import { BookDown, BookUp, CalendarPlus, type LucideIcon } from "lucide-react";
import { type ReactElement, useEffect, useEffectEvent, useState } from "react";
import { useSearchParams } from "wouter";
import { EmptyState, Page, Segments } from "../../ui/index.ts";
import { MarkCopyDialog } from "../loans/mark-copy.tsx";
import { ScanField } from "../scanning/scan-field.tsx";
import { findMembers, type Records } from "../staff/records.ts";
import { WithRecords } from "../staff/use-records.tsx";
import { Borrower } from "./borrower.tsx";
import { isProminent, type Mode } from "./desk-state.ts";
import { DueDate } from "./due-date.tsx";
import { FoundByName } from "./found-by-name.tsx";
import { EarlierResults, LatestResults } from "./results.tsx";
import { ToDo } from "./to-do.tsx";
import { type Desk, useDesk } from "./use-desk.ts";

const MODES: { value: Mode; label: string; icon: LucideIcon; prompt: string }[] = [
  { value: "lend", label: "Check out", icon: BookUp, prompt: "Scan a card, then the books" },
  { value: "return", label: "Check in", icon: BookDown, prompt: "Scan each returned book" },
  { value: "renew", label: "Renew", icon: CalendarPlus, prompt: "Scan a book or a card" },
];

/** Enter after a name, or a scanned ISBN, shows what it finds. It is not an unknown barcode. */
function isName(text: string, records: Records): boolean {
  return /^\D*$|\s|^97[89]\d{10}$|^\d{1,4}$/.test(text) || findMembers(records, text).length > 0;
}

function Counter({ desk, records }: { desk: Desk; records: Records }): ReactElement {
  const member = records.members.get(desk.memberId ?? "");
  const mode = MODES.find(({ value }) => value === desk.mode);
  if (member) return <Borrower desk={desk} member={member} records={records} />;
  return (
    <div className="stack">
      {mode && !desk.results.some((result) => isProminent(desk, result)) && (
        <EmptyState icon={mode.icon} title={mode.prompt}>
          Use a scanner or the camera, or type a name or a title.
        </EmptyState>
      )}
      <ToDo records={records} />
    </div>
  );
}

export default function DeskScreen(): ReactElement {
  const desk = useDesk();
  const [text, setText] = useState("");
  const [parameters, setParameters] = useSearchParams();

  const arriving = parameters.get("member");
  const welcome = useEffectEvent((memberId: string) => {
    desk.setMode("lend");
    desk.serve(memberId);
    setParameters({}, { replace: true });
  });
  useEffect(() => {
    if (arriving) welcome(arriving);
  }, [arriving]);

  const scan = (code: string): void => {
    setText("");
    desk.scan(code, (records) => {
      if (isName(code, records)) setText((typed) => typed || code);
      return isName(code, records);
    });
  };

  return (
    <Page title="Desk" wide>
      <div className="desk">
        <div className="desk-controls stack">
          <Segments label="What a scan does" value={desk.mode} options={MODES} onChange={desk.setMode} />
          <ScanField label="Card, barcode or name" value={text} onChange={setText} onScan={scan} />
          <WithRecords>
            {(records) => (
              <>
                {desk.mode !== "return" && <DueDate records={records} />}
                <FoundByName text={text} desk={desk} records={records} onChosen={() => setText("")} />
                <LatestResults desk={desk} records={records} />
              </>
            )}
          </WithRecords>
        </div>
        <WithRecords quiet>
          {(records) => (
            <>
              <div className="desk-counter">
                <Counter desk={desk} records={records} />
              </div>
              <EarlierResults desk={desk} records={records} />
            </>
          )}
        </WithRecords>
      </div>
      <MarkCopyDialog />
    </Page>
  );
}
