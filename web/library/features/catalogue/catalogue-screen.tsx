import { BookDashed, Plus } from "lucide-react";
import { type ReactElement, useState } from "react";
import { useLocation, useParams, useSearchParams } from "wouter";
import { awaitsDetails, type Title } from "../../../../shared/library/catalogue.ts";
import { AddCopy } from "../../../../shared/library/copies.ts";
import {
  Badge,
  Button,
  EmptyState,
  LinkButton,
  List,
  Notice,
  Page,
  plural,
  Row,
  Segments,
  Skeleton,
  useDraft,
  useSend,
} from "../../ui/index.ts";
import { BookCover } from "../books/book-cover.tsx";
import { Byline } from "../books/book-link.tsx";
import { ScanField } from "../scanning/scan-field.tsx";
import { TitleLink } from "../staff/links.tsx";
import { copiesIn, type Records, remainingCopiesOf } from "../staff/records.ts";
import { ShowMore, usePaging } from "../staff/show-more.tsx";
import { WithRecords } from "../staff/use-records.tsx";
import { useCan } from "../viewer.ts";
import { chooseBarcode } from "./barcode-choice.ts";
import { LookupLine } from "./lookup-status.tsx";
import { MarkedCopies, markedCopies } from "./marked-copies.tsx";
import { ScannedBooks } from "./scanned-books.tsx";
import { isbnIn } from "./title-fields.ts";
import { TitleForm } from "./title-form.tsx";
import { TitlePage } from "./title-page.tsx";
import { useBookScans } from "./use-book-scans.ts";
import { useCatalogueSearch } from "./use-catalogue-search.ts";

interface TitleRowProps {
  title: Title;
  records: Records;
  /** A copy that is looking for its title. */
  barcode: string | undefined;
}

function TitleRow({ title, records, barcode }: TitleRowProps): ReactElement {
  const send = useSend();
  const [, navigate] = useLocation();
  const [all, free] = [remainingCopiesOf(records, title.id).length, copiesIn(records, title.id).length];
  const adopt = async (barcode: string): Promise<void> => {
    if (await send(AddCopy({ barcode, bookId: title.id })))
      navigate(`/catalogue/${title.id}`, { replace: true });
  };
  return (
    <Row
      className={barcode ? "row" : "row pressable"}
      leading={<BookCover book={title} />}
      title={<TitleLink title={title} />}
      detail={awaitsDetails(title) ? <LookupLine title={title} records={records} /> : <Byline book={title} />}
      actions={
        barcode ? (
          <Button small aria-label={`This one: ${title.title}`} onClick={() => adopt(barcode)}>
            This one
          </Button>
        ) : (
          <Badge tone={free > 0 ? "good" : "neutral"}>
            {all === 0 ? "No copies" : `${free} of ${all} in`}
          </Badge>
        )
      }
    />
  );
}

interface TitleListProps {
  records: Records;
  adding: boolean;
  setAdding(adding: boolean): void;
}

function TitleList({ records, adding, setAdding }: TitleListProps): ReactElement {
  const [, navigate] = useLocation();
  const [text = "", setText] = useDraft<string>("catalogue");
  const paging = usePaging(text);
  const { titles, total, near, preparing } = useCatalogueSearch(text, paging.limit);
  const mayImport = useCan("catalogue/import");
  const asked = useSearchParams()[0].get("barcode");
  const barcode = asked && !chooseBarcode(asked, records).fault ? asked : undefined;

  const scans = useBookScans({ label: barcode, onSearch: setText });
  // Not while a code is coming in, or the screen would jump at every scan.
  const isSearching = /^\D{4}/.test(text);
  const isbn = isbnIn(text);
  const add = <Button onClick={() => setAdding(true)}>Add it as a new title</Button>;
  return (
    <div className="stack">
      {barcode && (
        <Notice title={`${barcode} is not in the catalogue yet`}>
          Scan the book's ISBN, find its title below, or add the title if that is new too.
        </Notice>
      )}
      <ScanField label="Title, author or barcode" value={text} onChange={setText} onScan={scans.scan} />
      {!isSearching && <ScannedBooks scans={scans} records={records} />}
      {total > 0 ? (
        <>
          <p className="muted small" aria-live="polite">
            {near
              ? `No title matches. ${plural(total, "title")} with a similar spelling:`
              : plural(total, "title")}
          </p>
          <List label="Titles">
            {titles.map((title) => (
              <TitleRow key={title.id} title={title} records={records} barcode={barcode} />
            ))}
          </List>
          <ShowMore paging={paging} total={total} />
          {near && <div>{add}</div>}
        </>
      ) : preparing ? (
        <Skeleton />
      ) : text.trim() ? (
        <EmptyState icon={BookDashed} title="No title matches" action={add} />
      ) : (
        <EmptyState
          icon={BookDashed}
          title="The catalogue is empty"
          action={mayImport && <LinkButton href="/import">Import a spreadsheet</LinkButton>}
        >
          Scan the ISBN on a book, add titles by hand, or bring them all in from a spreadsheet.
        </EmptyState>
      )}
      {adding && (
        <TitleForm
          records={records}
          title={total > 0 && !near ? {} : isbn ? { isbn } : { title: text.trim() }}
          barcode={barcode}
          onSaved={(id) => navigate(`/catalogue/${id}`)}
          onClose={() => setAdding(false)}
        />
      )}
    </div>
  );
}

/** Offers the copies that are out of circulation, once the library has any. */
function TitlesOrMarkedCopies(props: TitleListProps): ReactElement {
  const [search, setSearch] = useSearchParams();
  const count = markedCopies(props.records).length;
  const view = search.get("show") === "marked" && !props.adding ? "marked" : "titles";
  return (
    <div className="stack">
      {(count > 0 || view === "marked") && !search.has("barcode") && (
        <Segments
          label="Show"
          value={view}
          options={[
            { value: "titles", label: "All titles" },
            { value: "marked", label: `Out of circulation (${count})` },
          ]}
          onChange={(show) => setSearch(show === "marked" ? { show } : {}, { replace: true })}
        />
      )}
      {view === "marked" ? <MarkedCopies records={props.records} /> : <TitleList {...props} />}
    </div>
  );
}

function AllTitles(): ReactElement {
  const [adding, setAdding] = useState(false);
  const add = (
    <Button small variant="primary" icon={Plus} onClick={() => setAdding(true)}>
      Add a title
    </Button>
  );
  return (
    <Page title="Catalogue" lead="Scan an ISBN to add it." actions={add}>
      <WithRecords>
        {(records) => <TitlesOrMarkedCopies records={records} adding={adding} setAdding={setAdding} />}
      </WithRecords>
    </Page>
  );
}

export default function CatalogueScreen(): ReactElement {
  const { id } = useParams();
  return id ? <TitlePage key={id} id={id} /> : <AllTitles />;
}
