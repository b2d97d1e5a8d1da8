// Stores what the server says of the files that a device reads, and keeps them within their budget.
import type { WireFile } from "../../../shared/bus/protocol/files.ts";
import { dropCachedFile, dropCachedFiles, returnToUnsent } from "../storage/files.ts";
import { fits } from "../storage/fits.ts";
import type { CachedFile } from "../storage/format.ts";
import { chunksTable, fileKey } from "../storage/keys.ts";
import type { Account } from "../storage/state.ts";
import type { Writer } from "../storage/store.ts";
import { type FileContext, writeFiles } from "./context.ts";

export const DAY_MS = 86_400_000;
/** Going below the budget leaves room, so that the next download need not drop files again. */
const SHARE_KEPT = 0.8;

/** Whether a cached file stays as it is. One that has arrived once is the same file when it is awaited again. */
function isConfirmedBy(
  file: WireFile,
  { known, stored, accessRevision }: CachedFile,
  account: Account,
): boolean {
  if (known.state !== "whole") return false;
  if (file.state === "unanswered") return accessRevision === account.accessRevision;
  return file.state === "whole" || (file.state === "awaited" && stored === known.size);
}

/** A restore has taken a file that this device sent. */
function mustBeSentAgain({ state }: WireFile, cached: CachedFile): boolean {
  return !!cached.batches && (state === "unknown" || state === "awaited");
}

/** Resolves with `false` where the store had no room for it. What may no longer be read goes all the same. */
export async function storeStates(
  context: FileContext,
  askedAs: Account,
  files: WireFile[],
  onScreen: ReadonlySet<string>,
): Promise<boolean> {
  const { client, accessRevision } = askedAs;
  const now = context.clock.now();

  async function dropIfRefused(writer: Writer, file: WireFile): Promise<CachedFile | undefined> {
    const cached = await writer.get("file cached", file.id);
    if (!cached || isConfirmedBy(file, cached, askedAs) || mustBeSentAgain(file, cached)) return cached;
    dropCachedFile(writer, cached);
    return undefined;
  }

  async function store(writer: Writer, file: WireFile): Promise<void> {
    const { id } = file;
    const cached = await dropIfRefused(writer, file);
    if (cached && mustBeSentAgain(file, cached) && returnToUnsent(writer, cached))
      return context.wakeUploader();
    if (file.state === "unanswered" || (await writer.get("file unsent", fileKey({ client, id })))) return;
    const kept =
      cached ?? (onScreen.has(id) ? { id, client, known: file, stored: 0, seenAt: now } : undefined);
    const seenAt = onScreen.has(id) ? now : (kept?.seenAt ?? now);
    if (kept) writer.put("file cached", id, { ...kept, accessRevision, checkedAt: now, seenAt });
  }

  const forEach = (work: (writer: Writer, file: WireFile) => Promise<unknown>): Promise<void> =>
    writeFiles(context, askedAs, async (writer, account) => {
      // Otherwise the answer may be under rights that the user has since lost, and the files are asked for again.
      if (account.accessRevision === accessRevision) for (const file of files) await work(writer, file);
    });
  if (await fits(forEach(store))) return true;
  await forEach(dropIfRefused);
  return false;
}

/** Adds a downloaded chunk, if it is the next one. Where there is no room for it, the file is dropped, and this gives `false`. */
export async function storeChunk(
  context: FileContext,
  account: Account,
  { id, stored: offset }: CachedFile,
  bytes: Uint8Array,
  onScreen: ReadonlySet<string>,
): Promise<boolean> {
  const append = (): Promise<void> =>
    writeFiles(context, account, async (writer) => {
      const file = await writer.get("file cached", id);
      if (file?.known.state !== "whole" || file.stored !== offset) return;
      const stored = offset + bytes.length;
      writer.put(chunksTable(file), stored, { offset, bytes: bytes.slice().buffer });
      writer.put("file cached", id, { ...file, stored });
    });
  if (await fits(append())) return true;
  await writeFiles(context, account, (writer) => dropCachedFiles(writer, (other) => onScreen.has(other)));
  if (await fits(append())) return true;
  await writeFiles(context, account, (writer) => dropCachedFiles(writer, (other) => other !== id));
  return false;
}

export interface Sweep {
  /** What may be added to the cache before it is past its budget. */
  room: number;
  /** The files that are due for a check. */
  due: Set<string>;
}

/** Drops the files seen longest ago, once the cache is past its budget. */
export async function sweepCache(
  context: FileContext,
  account: Account,
  onScreen: ReadonlySet<string>,
): Promise<Sweep> {
  const { store, clock, sizes } = context;
  const costOf = ({ stored }: CachedFile): number => Math.max(stored, sizes.leastFileCost);
  const files = await store.read((reader) => reader.range("file cached"));
  let cost = files.reduce((sum, file) => sum + costOf(file), 0);
  const costToKeep = cost > sizes.fileBudget ? sizes.fileBudget * SHARE_KEPT : cost;

  const dropped = new Set<string>();
  const due = new Set<string>();
  for (const file of files.sort((a, b) => a.seenAt - b.seenAt)) {
    if (cost > costToKeep && !onScreen.has(file.id)) {
      cost -= costOf(file);
      dropped.add(file.id);
    } else if (
      file.accessRevision !== account.accessRevision ||
      Math.abs(clock.now() - file.checkedAt) > DAY_MS
    ) {
      due.add(file.id);
    }
  }
  if (dropped.size > 0)
    await writeFiles(context, account, (writer) => dropCachedFiles(writer, (id) => !dropped.has(id)));
  return { room: sizes.fileBudget - cost, due };
}
