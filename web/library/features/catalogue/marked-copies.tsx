import { BookCheck, Camera } from "lucide-react";
import { type ReactElement, useState } from "react";
import { COPY_STATES, type Copy } from "../../../../shared/library/copies.ts";
import { Badge, Button, EmptyState, List, Row, SelectField } from "../../ui/index.ts";
import { BookCover } from "../books/book-cover.tsx";
import type { RowIndex } from "../row-table.ts";
import { TitleLink } from "../staff/links.tsx";
import { inTextOrder, type Records, titleOfCopy } from "../staff/records.ts";
import { ShowMore, usePaging } from "../staff/show-more.tsx";
import { dotted, formatLibraryDay } from "../staff/wording.ts";
import { CopyStateDialog } from "./copy-state-dialog.tsx";
import { COPY_STATE_WORDING } from "./copy-states.ts";

function indexMarkedCopies(): RowIndex<Copy> & { marked: Map<string, Copy> } {
  const marked = new Map<string, Copy>();
  return {
    marked,
    apply(changes) {
      for (const { type, key, row } of changes) {
        if (type !== "delete" && row.state) marked.set(key, row);
        else marked.delete(key);
      }
    },
  };
}

/** The copies that are out of circulation. */
export function markedCopies({ copies }: Records): Copy[] {
  return [...copies.index(indexMarkedCopies).marked.values()];
}

export function StateBadges({ copy, records }: { copy: Copy; records: Records }): ReactElement | null {
  if (!copy.state) return null;
  const { label, tone } = COPY_STATE_WORDING[copy.state];
  return (
    <>
      <Badge tone={tone}>{dotted(label, copy.since && formatLibraryDay(copy.since, records))}</Badge>
      {copy.photo && <Badge icon={Camera}>Photo</Badge>}
    </>
  );
}

/** Every copy that is out of circulation, the latest first. */
export function MarkedCopies({ records }: { records: Records }): ReactElement {
  const [shownState, setShownState] = useState("");
  const [marking, setMarking] = useState<string>();
  const paging = usePaging(shownState);
  const all = markedCopies(records);
  const copies = all
    .filter(({ state }) => !shownState || state === shownState)
    .sort((a, b) => (b.since ?? 0) - (a.since ?? 0) || inTextOrder(a.barcode, b.barcode));
  const rowOf = (copy: Copy): ReactElement => {
    const { barcode, note } = copy;
    const title = titleOfCopy(records, barcode);
    return (
      <Row
        key={barcode}
        leading={<BookCover book={title} />}
        title={<TitleLink title={title} />}
        detail={dotted(barcode, note)}
        actions={
          <Button small aria-label={`Mark copy ${barcode}`} onClick={() => setMarking(barcode)}>
            Mark…
          </Button>
        }
      >
        <StateBadges copy={copy} records={records} />
      </Row>
    );
  };
  return (
    <>
      <SelectField label="State" value={shownState} onChange={setShownState}>
        <option value="">Any</option>
        {COPY_STATES.map((state) => (
          <option key={state} value={state}>
            {COPY_STATE_WORDING[state].label} ({all.filter((copy) => copy.state === state).length})
          </option>
        ))}
      </SelectField>
      {copies.length === 0 ? (
        <EmptyState icon={BookCheck} title="No such copies" />
      ) : (
        <List label="Copies out of circulation">{copies.slice(0, paging.limit).map(rowOf)}</List>
      )}
      <ShowMore paging={paging} total={copies.length} />
      {marking && <CopyStateDialog barcode={marking} onClose={() => setMarking(undefined)} />}
    </>
  );
}
