// A link is idle while a chunk's answer is on its way: for a third of the time at 20 Mbit/s and 100 ms.
// Parts of chunks that start at even intervals keep it busy, and a cut still costs no more than one chunk.
import type { WireFile } from "../../../shared/bus/protocol/files.ts";
import { leastChunkBytes } from "../../../shared/bus/sizes.ts";
import { type FileContext, postAboutFiles } from "./context.ts";
import { readChunk } from "./read-chunk.ts";
import type { KnownAccount } from "./standing.ts";

/** One fewer than `limitTransfers` allows, so that a stalled upload holds up no download. */
const PARTS_AT_ONCE = 3;
/** Below this, there is no wait worth hiding. */
const QUICKEST_MS = 50;
/** Past this, the round trip hardly counts, and a request needs the whole link to meet its deadline. */
const SLOWEST_MS = 2000;

export interface QueuedFile {
  account: KnownAccount;
  file: Extract<WireFile, { state: "awaited" }>;
}

export interface OverlapOptions {
  abort: AbortController;
  wholeChunkMs: number;
  /** Gets the replies to the parts that the server has, in the order of their requests. */
  take(queued: QueuedFile, reply: { files: WireFile[]; now: number }): Promise<void>;
}

export function isWorthOverlapping(wholeChunkMs: number): boolean {
  return wholeChunkMs >= QUICKEST_MS && wholeChunkMs <= SLOWEST_MS;
}

/** Goes on until the files end, or until anything is unusual. The uploader then goes on a chunk at a time. */
export async function sendOverlapping(
  context: FileContext,
  queue: QueuedFile[],
  { abort, wholeChunkMs, take }: OverlapOptions,
): Promise<void> {
  const { store, clock, sizes } = context;
  // A multiple of the least, so that no part leaves a rest that the server refuses as too short.
  const least = leastChunkBytes(sizes);
  const partBytes = Math.ceil(sizes.bytesPerChunk / PARTS_AT_ONCE / least) * least;
  /** Each resolves once its reply has been taken. */
  const underWay: Promise<void>[] = [];
  let bytesUnderWay = 0;
  /** How long the latest part took. It starts as a guess. */
  let partMs = wholeChunkMs / 2;
  let isUsual = true;

  async function send(queued: QueuedFile, offset: number, bytes: Uint8Array): Promise<void> {
    const { id, size } = queued.file;
    const previous = underWay.at(-1);
    const startedAt = clock.now();
    // A signal that all requests shared would keep all their bytes in memory.
    const own = new AbortController();
    abort.signal.addEventListener("abort", () => own.abort(), { signal: own.signal });
    const reply = await postAboutFiles(
      context,
      "upload",
      queued.account,
      { file: id, offset },
      { abort: own, bytes },
    );
    own.abort();
    partMs = clock.now() - startedAt;
    const [file] = reply.files;
    const received = file?.state === "awaited" ? file.received : size;
    const end = offset + bytes.length;
    if (received !== end || partMs > SLOWEST_MS) isUsual = false;
    await previous;
    // The reply to a part that was ignored may be older than the one before it.
    if (received >= end) await take(queued, reply);
    bytesUnderWay -= bytes.length;
  }

  async function startParts(): Promise<void> {
    let pause: Promise<void> | undefined;
    for (const queued of queue) {
      const { id, size, received } = queued.file;
      let offset = received;
      do {
        const stored = await readChunk(store, { client: queued.account.client, id }, offset);
        if (!stored) return;
        const bytes = stored.subarray(0, partBytes);
        while (underWay.length >= PARTS_AT_ONCE || bytesUnderWay + bytes.length > sizes.bytesPerChunk)
          await underWay.shift();
        await pause;
        if (!isUsual || abort.signal.aborted) return;
        const sending = send(queued, offset, bytes);
        // The failure is thrown where the part is awaited.
        sending.catch(() => (isUsual = false));
        underWay.push(sending);
        bytesUnderWay += bytes.length;
        offset += bytes.length;
        // Parts that started together would share the link, end together, and leave it idle.
        pause = new Promise((resume) => clock.after(partMs / PARTS_AT_ONCE, resume));
      } while (offset < size);
    }
  }

  try {
    await startParts();
    for (const sending of underWay) await sending;
  } finally {
    // Where only an answer was lost, the parts behind it are still taken.
    await Promise.allSettled(underWay);
  }
}
