import { ChevronLeft, ChevronRight, LibraryBig, LoaderCircle, SearchX } from "lucide-react";
import type { ReactElement } from "react";
import type { Book } from "../../../../shared/library/catalogue.ts";
import type { Search } from "../../../../shared/library/search.ts";
import { Button, EmptyState, List, plural } from "../../ui/index.ts";
import type { SearchAddress } from "./use-search-address.ts";

export interface Found<Item extends Book = Book> {
  books: readonly Item[];
  total: number;
  pages: number;
  near?: boolean;
}

const isNarrowed = ({ subject, author, available }: Search): boolean => !!(subject || author || available);

export function describeFound({ total, near }: Found, asked: Search): string {
  if (near) return `No exact match. ${plural(total, "book comes", "books come")} close`;
  return `${plural(total, "book")} ${asked.text.trim() || isNarrowed(asked) ? "found" : "in the catalogue"}`;
}

export function Summary({
  searching,
  text,
}: {
  searching?: boolean;
  text: string | undefined;
}): ReactElement {
  return (
    <p className="search-summary muted small" aria-live="polite">
      {searching && <LoaderCircle className="spinning" />}
      {searching ? "Searching…" : text}
    </p>
  );
}

type Asking = Pick<SearchAddress, "asked" | "change">;

function NothingFound({ asked, change }: Asking): ReactElement {
  if (isNarrowed(asked)) {
    const widen = (): void => change({ subject: "", author: "", available: false });
    return (
      <EmptyState
        icon={SearchX}
        title="No book matches"
        action={<Button onClick={widen}>Search all books</Button>}
      >
        You are looking at only a part of the catalogue.
      </EmptyState>
    );
  }
  return asked.text.trim() ? (
    <EmptyState icon={SearchX} title="No book matches">
      Check the spelling, or try fewer words.
    </EmptyState>
  ) : (
    <EmptyState icon={LibraryBig} title="The shelves are empty">
      Books appear here as soon as a librarian adds them.
    </EmptyState>
  );
}

interface FoundBooksProps<Item extends Book> extends Asking {
  found: Found<Item>;
  /** Gives a book's row, with its key. */
  row(book: Item): ReactElement;
}

export function FoundBooks<Item extends Book>({
  found,
  row,
  asked,
  change,
}: FoundBooksProps<Item>): ReactElement {
  const { page } = asked;
  if (found.total === 0) return <NothingFound asked={asked} change={change} />;
  return (
    <>
      {found.books.length > 0 && <List label="Books found">{found.books.map(row)}</List>}
      {(found.pages > 1 || page > 1) && (
        <nav className="pager" aria-label="Pages" data-repeatable>
          <Button
            icon={ChevronLeft}
            disabled={page <= 1}
            onClick={() => change({ page: Math.min(page - 1, found.pages) })}
          >
            Previous
          </Button>
          <span className="muted small">{`Page ${page} of ${found.pages.toLocaleString("en")}`}</span>
          <Button disabled={page >= found.pages} onClick={() => change({ page: page + 1 })}>
            Next <ChevronRight />
          </Button>
        </nav>
      )}
    </>
  );
}
