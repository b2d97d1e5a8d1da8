import { type ReactElement, type ReactNode, useState } from "react";
import { Button, ConfirmDialog, List, passFocusOn, plural, Row, Section, useSend } from "../../ui/index.ts";
import { TitleLink } from "../staff/links.tsx";
import type { Records } from "../staff/records.ts";
import { ShowMore, usePaging } from "../staff/show-more.tsx";
import { dotted, formatLibraryTime } from "../staff/wording.ts";
import type { Entry, EntryKind } from "./list-entries.ts";

const SECTIONS: Record<EntryKind, { title: string; lead?: string; remedy: string }> = {
  missing: { title: "Missing", lead: "Not scanned, and not on loan.", remedy: "Mark lost" },
  out: { title: "On the shelf, but recorded as out", remedy: "Check in" },
  found: { title: "Found", lead: "On the shelf, but out of circulation.", remedy: "Put back" },
  misplaced: { title: "Misplaced", remedy: "Reshelved" },
  unknown: {
    title: "Not in the catalogue",
    lead: "Add each in Catalogue, or drop a misread.",
    remedy: "Drop",
  },
};

interface EntrySectionProps {
  kind: EntryKind;
  entries: Entry[];
  records: Records;
  actions?: ReactNode;
  /** Without it, the rows have no button. */
  onRemedy?(entry: Entry): void;
}

export function EntrySection(props: EntrySectionProps): ReactElement | null {
  const { kind, records, actions, onRemedy } = props;
  const { title, lead, remedy } = SECTIONS[kind];
  const paging = usePaging(kind);
  const entries = props.entries.filter((entry) => entry.kind === kind);
  if (entries.length === 0) return null;

  const rowOf = (entry: Entry): ReactElement => {
    const { barcode, shelf, remark, scannedAt } = entry;
    const seen = scannedAt && `Seen ${formatLibraryTime(scannedAt, records)}`;
    const button = onRemedy && (
      <Button
        small
        aria-label={`${remedy}: ${entry.title.title}${kind === "missing" ? `, ${barcode}` : ""}`}
        onClick={(event) => {
          if (kind !== "missing") passFocusOn(event.currentTarget);
          onRemedy(entry);
        }}
      >
        {remedy}
      </Button>
    );
    const detail = (
      <>
        <p>{dotted(kind === "missing" && entry.title.author, shelf, kind !== "unknown" && barcode, seen)}</p>
        {remark && kind !== "out" && kind !== "unknown" && <p className="stocktake-remark">{remark}</p>}
      </>
    );
    return <Row key={barcode} title={<TitleLink title={entry.title} />} detail={detail} actions={button} />;
  };
  return (
    <Section title={`${title} (${entries.length.toLocaleString("en")})`} lead={lead} actions={actions}>
      <List label={title}>{entries.slice(0, paging.limit).map(rowOf)}</List>
      <ShowMore paging={paging} total={entries.length} />
    </Section>
  );
}

interface MissingSectionProps {
  entries: Entry[];
  records: Records;
  mayMarkLost: boolean;
}

export function MissingSection({ entries, records, mayMarkLost }: MissingSectionProps): ReactElement {
  const send = useSend();
  const [asked, setAsked] = useState<ReadonlySet<string>>();
  const missing = entries.filter(({ kind }) => kind === "missing");
  const certain = missing.filter(({ mayBeAtDesk }) => !mayBeAtDesk);
  // A phone may sync while the question is open.
  const chosen = missing.filter(({ barcode }) => asked?.has(barcode));
  if (asked && chosen.length === 0) setAsked(undefined);
  const ask = (some: Entry[]): void => setAsked(new Set(some.map(({ barcode }) => barcode)));
  const markLost = (): void => {
    setAsked(undefined);
    // Each goes by itself, so that a copy which has been removed meanwhile holds back no other.
    for (const { remedy } of chosen) send(remedy());
  };

  const markAll = mayMarkLost && certain.length > 1 && (
    <Button small onClick={() => ask(certain)}>
      Mark all lost
    </Button>
  );
  return (
    <>
      <EntrySection
        kind="missing"
        entries={missing}
        records={records}
        actions={markAll}
        onRemedy={mayMarkLost ? (entry) => ask([entry]) : undefined}
      />
      {chosen[0] && (
        <ConfirmDialog
          title={`Mark ${chosen[1] ? plural(chosen.length, "copy", "copies") : chosen[0].title.title} as lost?`}
          confirm="Mark as lost"
          danger
          onClose={() => setAsked(undefined)}
          onConfirm={markLost}
        >
          <p>A lost copy is promised to nobody. If it turns up, check it in and it is back in circulation.</p>
          <p>First make sure that each shelf is finished, and that every phone and desk has synced.</p>
        </ConfirmDialog>
      )}
    </>
  );
}
