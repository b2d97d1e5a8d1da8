// The server decides what is uploaded: the uploader asks which files it awaits, and from which byte.
// It asks again after any failure, so no more than one chunk's bytes are sent twice for each.
import type { WireFile } from "../../../shared/bus/protocol/files.ts";
import { fits } from "../storage/fits.ts";
import type { Account } from "../storage/state.ts";
import type { Step } from "../sync/retry-loop.ts";
import { createChunkSizer } from "./chunk-size.ts";
import { type FileContext, postAboutFiles } from "./context.ts";
import { loseUpload } from "./end-upload.ts";
import { readChunk } from "./read-chunk.ts";
import { reviewUnsent } from "./review-unsent.ts";
import { isWorthOverlapping, type QueuedFile, sendOverlapping } from "./send-overlapping.ts";
import { createSurvey, type Survey } from "./survey.ts";
import { takeState } from "./take-state.ts";

export interface Uploader {
  step: Step;
  survey: Survey;
  /** Whether the client had an unsent file at the last look, or `undefined` before the first. */
  hasFiles(): boolean | undefined;
  /** The outbox has changed, so the next step looks at the unsent files even in the middle of an upload. */
  reviewAgain(): void;
}

export function createUploader(context: FileContext): Uploader {
  const { store, clock, sizes, announce } = context;
  const withChunkSize = createChunkSizer(sizes);
  const survey = createSurvey(context);
  /** How often each file's chunks have failed. Those go last, so that one file cannot hold up the others. */
  const failures = new Map<string, number>();
  let queue: QueuedFile[] = [];
  /** How long the last step's request took, if it carried a whole chunk. */
  let wholeChunkMs = 0;
  /** The file that is to blame if this step fails. */
  let sending: QueuedFile | undefined;
  let hasFiles: boolean | undefined;
  let isReviewDue = false;

  async function reviewAndFillQueue(abort: AbortController): ReturnType<Step> {
    isReviewDue = false;
    const review = await reviewUnsent(context);
    hasFiles = !!review?.hasAny;
    if (queue.length > 0 || !review?.account.hasSentFiles) return "done";
    const surveyed = await survey.ask(review, abort);
    if (!surveyed) return "done";
    const { account } = surveyed;
    queue = surveyed.files
      .filter((file) => file.state === "awaited")
      .sort((a, b) => (failures.get(a.id) ?? 0) - (failures.get(b.id) ?? 0))
      .map((file) => ({ account, file }));
    // One file's record may not fit in a full store, while the next file's end makes room.
    let hadRoom = true;
    for (const file of surveyed.files)
      if (!(await fits(takeState(context, account, file, surveyed.serverNow)))) hadRoom = false;
    return surveyed.mayHaveMore && hadRoom ? "again" : "done";
  }

  async function giveUp(account: Account, id: string, abort: AbortController): Promise<void> {
    // Another engine may have finished the file and let go of it, or a clone may be sending it.
    const { files } = await postAboutFiles(context, "files", account, { sending: [id] }, { abort });
    if (!files.some((file) => file.id === id && file.state === "awaited")) return;
    const wasOwn = await loseUpload(context, account, id);
    if (wasOwn) await postAboutFiles(context, "files", account, { lost: [id] }, { abort });
    else survey.overlook(id);
  }

  async function takeReply(
    { account, file: { id } }: QueuedFile,
    { files: [file], now }: { files: WireFile[]; now: number },
  ): Promise<void> {
    // An earlier reply has ended this file, or has left another unfinished ahead of it.
    if (queue[0]?.file.id !== id) return;
    if (file?.state === "awaited") {
      queue[0] = { account, file };
      announce({ uploaded: [id, file.received] });
      return;
    }
    queue.shift();
    failures.delete(id);
    if (file) await takeState(context, account, file, now);
  }

  async function sendChunk(queued: QueuedFile, abort: AbortController): Promise<void> {
    const { account } = queued;
    const { id, size, received } = queued.file;
    const stored =
      size === 0 ? new Uint8Array() : await readChunk(store, { client: account.client, id }, received);
    if (!stored) {
      queue.shift();
      return giveUp(account, id, abort);
    }
    const reply = await withChunkSize(async (most) => {
      const bytes = stored.subarray(0, most);
      const startedAt = clock.now();
      const answered = await postAboutFiles(
        context,
        "upload",
        account,
        { file: id, offset: received },
        { abort, bytes },
      );
      if (bytes.length === sizes.bytesPerChunk) wholeChunkMs = clock.now() - startedAt;
      return answered;
    });
    await takeReply(queued, reply);
  }

  async function sendQueue(chunkMs: number, abort: AbortController): Promise<void> {
    await sendOverlapping(context, [...queue], {
      abort,
      wholeChunkMs: chunkMs,
      async take(queued, reply) {
        if (isReviewDue && queue.length > 0) await reviewAndFillQueue(abort);
        await takeReply(queued, reply);
        sending = queue[0] ?? queued;
      },
    });
    // Where it has stopped short, the last reply taken may not be the newest, so the server is asked again.
    queue = [];
  }

  return {
    survey,
    async step(abort) {
      const chunkMs = wholeChunkMs;
      wholeChunkMs = 0;
      sending = undefined;
      try {
        // Asking is not a step of its own, whose success would hide that the chunks keep failing.
        const afterReview = queue.length === 0 || isReviewDue ? await reviewAndFillQueue(abort) : "done";
        [sending] = queue;
        if (!sending) return afterReview;
        // A chunk goes alone first, and its time tells whether to overlap the rest.
        await (isWorthOverlapping(chunkMs) ? sendQueue(chunkMs, abort) : sendChunk(sending, abort));
        return "again";
      } catch (error) {
        survey.repeat();
        if (sending) {
          const { id } = sending.file;
          queue = [];
          failures.set(id, (failures.get(id) ?? 0) + 1);
        }
        throw error;
      }
    },
    hasFiles: () => hasFiles,
    reviewAgain() {
      isReviewDue = true;
    },
  };
}
