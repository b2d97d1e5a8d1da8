import type { Collection } from "../../../shared/bus/messages/declarations.ts";
import { decodeOutput } from "../../../shared/bus/messages/output.ts";
import type { WirePage } from "../../../shared/bus/protocol/wire.ts";
import type { PageSpan, StoredPage } from "../storage/format.ts";
import { pagesTable } from "../storage/keys.ts";
import type { Reader } from "../storage/store.ts";
import type { ViewContext } from "./view.ts";

interface ReadPage<Row> {
  readonly includes: number;
  readonly keys: string[];
  /** One for each key. A removal has no row. */
  readonly rows: (Row | undefined)[];
}

/** What has been read from a collection's pages, and is not shown yet. */
export interface Arrivals<Row> {
  /** These are all the rows there are. */
  readonly anew: boolean;
  /** In the order in which they were stored. */
  readonly pages: ReadPage<Row>[];
}

/** Reads a collection's stored pages a few at a time, and keeps their rows until they can be shown together. */
export class PageReader<Row> {
  /** Some page or row was damaged or in another shape, and was left out. */
  hasUnreadable = false;
  #arrivals: Arrivals<Row> = { anew: true, pages: [] };
  #firstPage: number | undefined;
  #lastPageRead = 0;
  /** The next pages are held back, so fetching them with each read would be wasted. */
  #isAtHeldPages = false;
  readonly #collection: Collection<Row>;
  readonly #context: ViewContext;

  constructor(collection: Collection<Row>, context: ViewContext) {
    this.#collection = collection;
    this.#context = context;
  }

  fetch(reader: Reader): Promise<StoredPage[]> | undefined {
    if (this.#isAtHeldPages) return undefined;
    const { pagesPerRead } = this.#context.sizes;
    return reader.range(pagesTable(this.#collection.name), this.#lastPageRead + 1, undefined, pagesPerRead);
  }

  /** Takes in what `fetch` gave, with the span from the same read. Returns whether that is all there is to show. */
  add(span: PageSpan | undefined, pages: StoredPage[] | undefined): boolean {
    if (span?.first !== this.#firstPage) {
      this.#firstPage = span?.first;
      this.#arrivals = { anew: true, pages: [] };
      this.hasUnreadable = false;
    }
    if (!span) return true;

    if (pages) {
      for (const page of pages) if (page.number >= span.first && page.number <= span.last) this.#decode(page);
      // Fewer pages than were asked for means that there are no more.
      const fetchedUpTo = pages[this.#context.sizes.pagesPerRead - 1]?.number ?? span.last;
      this.#lastPageRead = Math.min(fetchedUpTo, span.last);
    }
    const hasAll = !(this.#lastPageRead < span.last);
    this.#isAtHeldPages = hasAll && (!pages || pages.some(({ number }) => number > span.last));
    return hasAll;
  }

  takeArrivals(): Arrivals<Row> {
    const arrivals = this.#arrivals;
    this.#arrivals = { anew: false, pages: [] };
    return arrivals;
  }

  #decode({ rows: json, includes }: StoredPage): void {
    const { name, row: schema } = this.#collection;
    const page: ReadPage<Row> = { includes, keys: [], rows: [] };
    this.#tryReading(() => {
      for (const [key, data, parsed] of JSON.parse(json) as WirePage["rows"]) {
        this.#tryReading(() => {
          page.rows.push(data === null ? undefined : decodeOutput(name, schema, data, parsed));
          page.keys.push(key);
        });
      }
    });
    this.#arrivals.pages.push(page);
  }

  #tryReading(read: () => void): void {
    try {
      read();
    } catch (error) {
      // Once, since every row may be in the same old shape.
      if (!this.hasUnreadable)
        this.#context.log(`Some stored rows of ${this.#collection.name} cannot be read.`, error);
      this.hasUnreadable = true;
    }
  }
}
