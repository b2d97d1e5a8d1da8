import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { WirePage } from "../../../shared/bus/protocol/wire.ts";
import { PastLimit } from "../runtime/errors.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { BusDb } from "../storage/tables.ts";
import type { Progress, StreamCursor } from "../streams/cursors.ts";
import type { Head, Heads } from "../streams/heads.ts";
import { canResume } from "./can-resume.ts";
import { type Backlog, countChangedKeys, readChangedKeys } from "./changed-keys.ts";
import type { LoadedRows } from "./load-rows.ts";
import { paceDownload } from "./pace.ts";
import { checkNeverLoadedRows, loadPageRows, type RowRequest } from "./page-rows.ts";
import { type FollowedScope, followedScopes } from "./scopes.ts";
import { type HeldProgress, isWitness } from "./stored-cursors.ts";

interface PageRequest extends RowRequest {
  heads: Heads;
  held: HeldProgress | undefined;
  /** True of any device that has been sent a page, even where its cursor cannot be read. */
  mayHoldRows: boolean;
  /** Names the device's download, where its pages may grow to fit its link. */
  download?: string;
}

interface PageContent extends Pick<LoadedRows, "bad"> {
  /** Each is one or more `WireRow`s as JSON, with commas between. */
  rows: string[];
  /** The keys that it has dealt with, including those for which it sends nothing. */
  keys: string[];
}

interface ReadPage extends PageContent {
  fields: Omit<WirePage, "rows">;
  progress: Progress;
}

/** One of the user's scopes, with how far the device has come in it. */
interface Download extends FollowedScope, Backlog {
  head: StreamCursor;
  lastSent: number;
}

const sum = (numbers: Iterable<number>): number => [...numbers].reduce((total, one) => total + one, 0);
const isBehind = ({ lastSent, head }: Download): boolean => lastSent < head.position;

/** Whether the rows on the device are stored in a way that this request's engine can build on. */
function fitsDevice(
  { scopes, acceptsScopes }: PageRequest,
  held: HeldProgress,
  hasLostScope: boolean,
): boolean {
  // An old engine that shares the store would show the pages that a new one is holding back.
  if (held.acceptsScopes && !acceptsScopes) return false;
  // A row that was sent ahead of the log has the tags of where it was, which may not include the lost scope.
  if (hasLostScope && isWitness(held.stored)) return false;
  const hasTaggedRows = held.acceptsScopes && !held.progress.has("");
  return scopes && acceptsScopes ? hasTaggedRows : !hasLostScope;
}

async function refuseTooManyRows(db: BusDb, collection: string, downloads: Download[]): Promise<void> {
  if (sum(downloads.map(({ head }) => head.position)) <= LIMITS.rowsPerDevice) return;
  const wholeScopes = downloads.map(({ stream, head }) => ({
    stream,
    lastSent: 0,
    startedAt: head.position,
  }));
  const rows = sum((await countChangedKeys(db, wholeScopes)).values());
  if (rows <= LIMITS.rowsPerDevice) return;
  const reason = `A device may hold ${LIMITS.rowsPerDevice} rows of ${collection}, and this user has ${rows}.`;
  throw new PastLimit("too-many-rows", reason);
}

/** Loads the next rows, and moves each download's `lastSent` past them. Where it rejects, it has moved none. */
async function advance(
  runtime: Runtime,
  db: BusDb,
  request: PageRequest,
  behind: Download[],
): Promise<PageContent & Pick<WirePage, "remaining">> {
  const byStream = new Map(behind.map((download) => [download.stream, download]));
  const downloadOf = (stream: string): Download => byStream.get(stream) as Download;
  const { size, onRead } = paceDownload(runtime, request.download, behind);
  const scopedCollection = request.scopes && request.supplier.collection.declared.name;
  const changed = await readChangedKeys(db, behind, { limit: size.rows, scopedCollection });
  const sinceStart = changed.filter(({ stream, position }) => position > downloadOf(stream).startedAt);
  // A key is in a stream only once, but may be in several streams.
  const distinct = behind.length > 1 ? [...new Map(changed.map((one) => [one.key, one])).values()] : changed;
  const { rows, bytes, bad, done } = await loadPageRows(db, request, distinct, {
    mostBytes: size.bytes,
    keysPerLoad: runtime.sizes.rowsPerPage,
    mayBeHeld: new Set(sinceStart.map(({ key }) => key)),
  });

  const firstLeftOut = changed.findIndex(({ key }) => key === distinct[done]?.key);
  const sent = firstLeftOut < 0 ? changed : changed.slice(0, firstLeftOut);
  const reached = new Map<string, number>();
  for (const { stream, position } of sent) reached.set(stream, position);
  const afterPage = behind.map((one) => ({ ...one, lastSent: reached.get(one.stream) ?? one.lastSent }));
  const hasAll = firstLeftOut < 0 && changed.length < size.rows;
  const counts = hasAll ? new Map<string, number>() : await countChangedKeys(db, afterPage.filter(isBehind));
  for (const { stream, lastSent, head } of afterPage) {
    downloadOf(stream).lastSent = counts.has(stream) ? lastSent : head.position;
  }
  const remaining = sum(counts.values());
  onRead({ rows: sent.length, bytes }, remaining, behind.filter(isBehind));
  return { rows, keys: distinct.slice(0, done).map(({ key }) => key), bad, remaining };
}

function progressOf(downloads: Download[]): Progress {
  return new Map(
    downloads.map(({ tag, head: { position, token }, lastSent, startedAt }) => [
      tag,
      { head: { position, token }, lastSent, startedAt: lastSent < position ? startedAt : 0 },
    ]),
  );
}

/** Reads the next rows that changed in the user's scopes after the device's cursor. */
export async function readPage(runtime: Runtime, db: BusDb, request: PageRequest): Promise<ReadPage> {
  const { supplier, scopes, heads, held, mayHoldRows, acceptsScopes } = request;
  const { name } = supplier.collection.declared;
  const followed = followedScopes(name, scopes).map((scope) => ({
    ...scope,
    head: heads.get(scope.stream) as Head,
  }));
  const continued = followed.flatMap((scope) => {
    const progress = held?.progress.get(scope.tag);
    return progress ? { ...scope, held: progress } : [];
  });
  const hasLostScope = continued.length < (held?.progress.size ?? 0);
  const first = !held || !fitsDevice(request, held, hasLostScope) || !(await canResume(db, continued));

  const downloads = followed.map((scope): Download => {
    const resumed = first ? undefined : held.progress.get(scope.tag);
    return {
      ...scope,
      lastSent: resumed?.lastSent ?? 0,
      startedAt: resumed?.startedAt ?? scope.head.position,
    };
  });
  if (scopes && (first || continued.length < followed.length)) await refuseTooManyRows(db, name, downloads);
  const mayHoldOthers = hasLostScope || (first && mayHoldRows);
  const areScopesUnused = downloads.every(({ head }) => head.position === 0);
  // Not for a device that may hold rows which it has lost: an error would leave those in place.
  if (scopes && areScopesUnused && !mayHoldOthers) await checkNeverLoadedRows(db, supplier);

  const { remaining, ...content } = await advance(runtime, db, request, downloads.filter(isBehind)).catch(
    (error: unknown) => {
      if (!hasLostScope || runtime.transactions.dialect.faultOf(error) === "unavailable") throw error;
      // A broken handler must not keep a lost scope on the device. The next poll meets the error again, and reports it.
      return { rows: [], keys: [], bad: new Map<string, unknown>(), remaining: 1 };
    },
  );
  const keep = scopes && acceptsScopes && mayHoldOthers ? followed.map(({ tag }) => tag) : undefined;
  return { ...content, fields: { first, remaining, keep }, progress: progressOf(downloads) };
}
