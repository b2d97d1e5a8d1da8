import { LIMITS } from "./protocol/limits.ts";

/**
 * How large the pieces are in which the bus moves and keeps data. No guarantee depends on them, and apps
 * cannot set them. The simulation makes them tiny, so that a few rows reach the code for many pages.
 */
export interface Sizes {
  /** How many rows of a collection make a page. A reply in a large download may hold several pages' rows. */
  readonly rowsPerPage: number;
  /** How many bytes of rows make a page. A larger row comes alone. */
  readonly bytesPerPage: number;
  /** Pages grow only in a download with more rows to come than this. Its default is in the server's pace.ts. */
  readonly smallDownloadRows?: number;
  /** How long a collection's cursor may grow, in characters, before the server stores most of it. */
  readonly cursorLength: number;
  /** How many keys of other programs' writes one transaction takes in. */
  readonly keysPerDrain: number;
  /** A response with a shorter text is sent whole, and not as a patch. */
  readonly leastPatchedLength: number;
  /** What the responses that a server remembers may cost together, in characters. */
  readonly responseMemory: number;
  /** How many events of one stream a reply may carry. */
  readonly eventsPerReply: number;
  readonly batchesPerRequest: number;
  /** Batches handed over together share records, since a write costs more by the record than by the byte. */
  readonly batchesPerRecord: number;
  /** How many pages of changes may pile up on a device's collection before they are merged. */
  readonly sparePages: number;
  /** Few enough that checking their rows does not freeze the tab. */
  readonly pagesPerRead: number;
  /** How many events wait for a listener. One who comes later is told of the gap. */
  readonly keptEvents: number;
  /** What a device's cached responses may cost together. A response costs its length in characters. */
  readonly cacheBudget: number;
  /** The least that a response costs, which bounds their number too. */
  readonly leastCacheCost: number;
  /** The most of a file that one record or one request holds. It is a power of two, from 32. */
  readonly bytesPerChunk: number;
  /** What a device's cached files may cost together. A file costs its size. */
  readonly fileBudget: number;
  /** The least that a cached file costs, which bounds their number too. */
  readonly leastFileCost: number;
}

export const SIZES: Sizes = {
  rowsPerPage: 2000,
  bytesPerPage: 1_000_000,
  cursorLength: 600,
  keysPerDrain: 5000,
  leastPatchedLength: 300,
  responseMemory: 32_000_000,
  eventsPerReply: 200,
  batchesPerRequest: LIMITS.batchesPerRequest,
  batchesPerRecord: 100,
  sparePages: 300,
  pagesPerRead: 12,
  keptEvents: 500,
  cacheBudget: 10_000_000,
  leastCacheCost: 10_000,
  bytesPerChunk: 524_288,
  fileBudget: 200_000_000,
  leastFileCost: 20_000,
};

/** A link that keeps failing gets smaller chunks, down to this. */
export function leastChunkBytes({ bytesPerChunk }: Sizes): number {
  return bytesPerChunk / 32;
}
