import "./stocktake.css";
import { ClipboardCheck } from "lucide-react";
import { type ReactElement, useState } from "react";
import { LATEST, StartStocktake, type Stocktake, Stocktakes } from "../../../../shared/library/stocktake.ts";
import {
  Button,
  ConfirmDialog,
  EmptyState,
  formatDay,
  Page,
  Segments,
  useDraft,
  useSend,
} from "../../ui/index.ts";
import type { Records } from "../staff/records.ts";
import { WithRecords } from "../staff/use-records.tsx";
import { useTable } from "../use-table.ts";
import { Counting } from "./counting.tsx";
import { StocktakeList } from "./stocktake-list.tsx";

const VIEWS = [
  { value: "count", label: "Count" },
  { value: "list", label: "The list" },
] as const;

type View = (typeof VIEWS)[number]["value"];

function OpenStocktake(props: { stocktake: Stocktake; records: Records }): ReactElement {
  const [view = "count", setView] = useDraft<View>("stocktake-view");
  return (
    <>
      <Segments<View> label="Part of the stocktake" value={view} options={VIEWS} onChange={setView} />
      {view === "count" ? <Counting {...props} /> : <StocktakeList {...props} />}
    </>
  );
}

/** `replacesList` where the last stocktake's list is still on show. */
function StartButton({ replacesList }: { replacesList?: boolean }): ReactElement {
  const send = useSend();
  const [asking, setAsking] = useState(false);
  const [, setView] = useDraft<View>("stocktake-view");
  const [, setCounting] = useDraft("stocktake");
  const start = (): void => {
    setView(undefined);
    setCounting(undefined);
    send(StartStocktake());
  };
  if (!replacesList) {
    return (
      <Button variant="primary" onClick={start}>
        Start counting
      </Button>
    );
  }
  return (
    <>
      <Button small onClick={() => setAsking(true)}>
        Start a new one
      </Button>
      {asking && (
        <ConfirmDialog
          title="Start a new stocktake?"
          confirm="Start counting"
          onClose={() => setAsking(false)}
          onConfirm={start}
        >
          <p>It begins with nothing counted, and its list replaces this one for everybody.</p>
        </ConfirmDialog>
      )}
    </>
  );
}

function leadOf({ startedAt, closedAt }: Stocktake): string {
  return closedAt
    ? `The last one was closed on ${formatDay(closedAt)}.`
    : `Started on ${formatDay(startedAt)}.`;
}

export default function StocktakeScreen(): ReactElement {
  const { rows, loading } = useTable(Stocktakes);
  const stocktake = rows.get(LATEST);
  const showsClosedList = !!stocktake?.closedAt && !stocktake.cleared;

  const content = (records: Records): ReactElement => {
    if (stocktake && !stocktake.closedAt) return <OpenStocktake stocktake={stocktake} records={records} />;
    return (
      <>
        {!showsClosedList && (
          <EmptyState
            icon={ClipboardCheck}
            title="Check the shelves against the catalogue"
            action={<StartButton />}
          >
            Scan on as many phones as you like, with or without a connection, while the desk goes on lending.
            If someone else has started already, your scans join theirs.
          </EmptyState>
        )}
        {stocktake && <StocktakeList stocktake={stocktake} records={records} />}
      </>
    );
  };
  return (
    <Page
      title="Stocktake"
      lead={stocktake && leadOf(stocktake)}
      actions={showsClosedList && <StartButton replacesList />}
    >
      {!loading && <WithRecords>{content}</WithRecords>}
    </Page>
  );
}
