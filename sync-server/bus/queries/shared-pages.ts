// The devices that one change wakes are behind in the same few scopes, and up to date in all their others. So a page
// is read once, for those few scopes alone, and each device gets it with its own places in the others.
import { readPage } from "../collections/read-page.ts";
import { followedScopes } from "../collections/scopes.ts";
import { isWitness, readHeldProgress, shortenProgress } from "../collections/stored-cursors.ts";
import type { SuppliedCollection } from "../runtime/collections.ts";
import { HandlerTimeout } from "../runtime/errors.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { findWaiting } from "../storage/find-waiting.ts";
import {
  encodeCollectionCursor,
  encodeProgress,
  encodeResponseCursor,
  type Progress,
  type ScopeProgress,
} from "../streams/cursors.ts";
import type { Head, Heads } from "../streams/heads.ts";
import { encodePage, encodePageResponse } from "./answer-collection.ts";
import { cursorAt } from "./freshness.ts";
import type { CollectionQuestion, Question } from "./questions.ts";
import { leaveUnanswered } from "./respond.ts";
import type { Responded, Source } from "./source.ts";

/** For a client that accepts scopes. Gives `undefined` where it needs a page of its own, or none. */
type AnswerFromSharedPage = (client: string, question: Question) => Promise<Responded | undefined>;

/** The scopes that have moved since a device last had all their rows. */
interface Lag {
  /** Empty for a collection that has none. */
  scopes: string[];
  progress: Progress;
}

interface SharedPage {
  json: string;
  progress: Progress;
  /** The scopes of the rows that were loaded for it, apart from those that it was read for. */
  otherScopes: Set<string>;
}

/** A client may send any `startedAt`. That hides removals, and `encodeProgress` would leave it out of a page's key. */
function isFinished({ head, lastSent, startedAt }: ScopeProgress): boolean {
  return lastSent === head.position && startedAt === 0;
}

/**
 * A change is logged to all the scopes of its row at once. So a device that was up to date, and has the same scopes as
 * then, is behind in every scope of its own that a changed row is logged in. Any other device gets `undefined`.
 */
function findLag({ collection, scopes }: CollectionQuestion, held: Progress, heads: Heads): Lag | undefined {
  const followed = followedScopes(collection.declared.name, scopes);
  if (followed.length !== held.size) return undefined;
  const progress = new Map<string, ScopeProgress>();
  const moved: string[] = [];
  for (const [index, { tag, stream }] of followed.entries()) {
    const place = held.get(tag);
    if (!place || !isFinished(place)) return undefined;
    const { position, token } = heads.get(stream) as Head;
    if (position === place.head.position && token === place.head.token) continue;
    progress.set(tag, place);
    if (scopes) moved.push(scopes[index] as string);
  }
  return progress.size > 0 ? { scopes: moved, progress } : undefined;
}

function notingScopes(collection: SuppliedCollection, noted: Set<string>): SuppliedCollection {
  const { scopes } = collection;
  if (!scopes) return collection;
  const ofRow = (row: unknown): readonly string[] => {
    const given = scopes.ofRow(row);
    if (Array.isArray(given)) for (const scope of given) noted.add(scope);
    return given;
  };
  return { ...collection, scopes: { ...scopes, ofRow } };
}

/** For one transaction, whose answerer has no user. */
export function sharePages(
  runtime: Runtime,
  { db, heads, answerer }: Pick<Source, "db" | "heads" | "answerer">,
): AnswerFromSharedPage {
  const pages = new Map<string, SharedPage | undefined>();

  /** Anything but the plain case is left to each device's own page: unlogged writes, bad rows, a restore, more pages. */
  async function read(collection: SuppliedCollection, lag: Lag): Promise<SharedPage | undefined> {
    if (collection.table && (await findWaiting(db, [collection.declared.name])).length > 0) return undefined;
    const otherScopes = new Set<string>();
    const page = await readPage(runtime, db, {
      supplier: answerer.supplierOf(notingScopes(collection, otherScopes)),
      scopes: collection.scopes && lag.scopes,
      heads,
      held: { acceptsScopes: true, progress: lag.progress },
      mayHoldRows: true,
      acceptsScopes: true,
    });
    if (page.fields.first || page.fields.remaining || page.bad.size > 0) return undefined;
    for (const scope of lag.scopes) otherScopes.delete(scope);
    return { json: encodePage(page), progress: page.progress, otherScopes };
  }

  return async (client, question) => {
    if (question.kind !== "collection" || question.scopeFailure) return undefined;
    const { asked, collection, scopes } = question;
    const owner = { client, collection: asked.name };
    const held = await readHeldProgress(db, owner, asked.cursor);
    if (!held?.acceptsScopes || isWitness(held.stored)) return undefined;
    const lag = findLag(question, held.progress, heads);
    if (!lag) return undefined;

    const key = JSON.stringify([asked.name, lag.scopes]) + encodeProgress(lag.progress);
    try {
      if (!pages.has(key)) pages.set(key, await read(collection, lag));
    } catch (error) {
      if (error instanceof HandlerTimeout) return leaveUnanswered(runtime, heads, question, error);
      // Each device meets the error again in its own page, where it is dealt with. A timeout takes too long for that.
      pages.set(key, undefined);
    }
    const page = pages.get(key);
    // A row can enter a scope with nothing logged, as when its scopes come from another table.
    if (!page || scopes?.some((scope) => page.otherScopes.has(scope))) return undefined;

    const progress = new Map<string, ScopeProgress>();
    for (const [tag, place] of held.progress) progress.set(tag, page.progress.get(tag) ?? place);
    const { store, storedId, progress: listed } = shortenProgress(runtime, owner, progress, held.stored);
    const complete = encodeResponseCursor(cursorAt(question, heads));
    const cursor = encodeCollectionCursor(complete, { acceptsScopes: true, storedId, progress: listed });
    return { json: encodePageResponse(asked.key, cursor, page.json), afterRead: store };
  };
}
