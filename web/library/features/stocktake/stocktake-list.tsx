import { CircleCheck, Printer, Smartphone } from "lucide-react";
import { type ReactElement, useMemo, useState } from "react";
import { CloseStocktake, type Stocktake } from "../../../../shared/library/stocktake.ts";
import type { Findings } from "../../../../shared/library/stocktake-rules.ts";
import { inShelfOrder } from "../../../../shared/library/stocktake-shelves.ts";
import { useSyncStatus } from "../../../bus/react/index.ts";
import {
  Badge,
  Button,
  Checkbox,
  ConfirmDialog,
  EmptyState,
  Facts,
  List,
  Notice,
  plural,
  Row,
  Section,
  useSend,
} from "../../ui/index.ts";
import type { Records } from "../staff/records.ts";
import { useCan } from "../viewer.ts";
import { EntrySection, MissingSection } from "./entry-sections.tsx";
import { entriesOf } from "./list-entries.ts";
import { PrintedList } from "./printed-list.tsx";
import { useFindings } from "./use-findings.ts";

function Caveat({ complete }: { complete: boolean }): ReactElement {
  const isOnline = useSyncStatus().connection === "online";
  return (
    <Notice
      tone={complete && isOnline ? "info" : "warn"}
      icon={Smartphone}
      title="Phones that have not synced may still hold scans"
    >
      {complete && isOnline && "The list is whole once every phone and desk shows “All changes saved”."}
      {complete && !isOnline && "This device is out of reach too, so it shows only what it has heard."}
      {!complete && "This device does not have all the records yet, so some missing books may not be."}
    </Notice>
  );
}

function Shelves({ shelves }: Pick<Findings, "shelves">): ReactElement | null {
  if (shelves.length === 0) return null;
  return (
    <Section title="Shelves counted" lead="A shelf with many missing may not be finished.">
      <List label="Shelves counted">
        {shelves
          .toSorted((a, b) => inShelfOrder(a.name, b.name))
          .map(({ name, seen, missing }) => (
            <Row
              key={name}
              title={name}
              detail={`${plural(seen, "copy", "copies")} seen`}
              actions={<Badge tone={missing > 0 ? "warn" : "good"}>{missing || "None"} missing</Badge>}
            />
          ))}
      </List>
    </Section>
  );
}

function CloseButton({ stocktake: { startedAt } }: { stocktake: Stocktake }): ReactElement {
  const send = useSend();
  const [asking, setAsking] = useState(false);
  return (
    <>
      <Button small onClick={() => setAsking(true)}>
        Close the stocktake
      </Button>
      {asking && (
        <ConfirmDialog
          title="Close the stocktake?"
          confirm="Close it"
          onClose={() => setAsking(false)}
          onConfirm={() => send(CloseStocktake({ startedAt }))}
        >
          <p>Counting stops on every phone. No copy is marked lost by this.</p>
          <p>The list stays for 30 days, or until the next stocktake, and takes in scans that arrive late.</p>
        </ConfirmDialog>
      )}
    </>
  );
}

export function StocktakeList({
  stocktake,
  records,
}: {
  stocktake: Stocktake;
  records: Records;
}): ReactElement {
  const send = useSend();
  const mayManage = useCan("stocktake/manage");
  const [wholeLibrary, setWholeLibrary] = useState(false);
  const { findings, lateScans, complete } = useFindings(stocktake, records, wholeLibrary);
  const entries = useMemo(() => entriesOf(findings, records), [findings, records]);
  const { seen, missing, uncounted, shelves } = findings;
  const figure = (count: number): string => count.toLocaleString("en");
  const oddities = (["out", "found", "misplaced", "unknown"] as const).map((kind) => (
    <EntrySection
      key={kind}
      kind={kind}
      entries={entries}
      records={records}
      onRemedy={({ remedy }) => send(remedy())}
    />
  ));
  if (stocktake.cleared) return <>{oddities}</>;

  return (
    <>
      <Caveat complete={complete} />
      {lateScans > 0 && (
        <Notice tone="warn" title={`${plural(lateScans, "scan")} arrived after it was closed`}>
          The list takes them in.
        </Notice>
      )}
      <div className="card stack">
        <Facts
          facts={{ Seen: figure(seen), Missing: figure(missing.length), "Not counted": figure(uncounted) }}
        />
        {(uncounted > 0 || wholeLibrary) && (
          <Checkbox
            label="We have counted the whole library"
            hint="Until then, a book is missing only if its own shelf was counted."
            checked={wholeLibrary}
            onChange={setWholeLibrary}
          />
        )}
        <div className="cluster">
          {entries.length > 0 && (
            <Button small icon={Printer} onClick={() => print()}>
              Print the list
            </Button>
          )}
          {mayManage && !stocktake.closedAt && <CloseButton stocktake={stocktake} />}
        </div>
      </div>
      {entries.length === 0 && (
        <EmptyState icon={CircleCheck} title={seen > 0 ? "Nothing is amiss" : "Nothing has been scanned"}>
          Books that are missing, misplaced or recorded as out are listed here.
        </EmptyState>
      )}
      {oddities}
      <MissingSection entries={entries} records={records} mayMarkLost={mayManage && complete} />
      <Shelves shelves={shelves} />
      <PrintedList entries={entries} records={records} />
    </>
  );
}
