// The server decides what is uploaded: the uploader asks which files it awaits, and from which byte.
// It asks again after any failure, so no more than the chunk that was under way is ever sent twice.
import type { WireFile } from "../../../shared/bus/protocol/files.ts";
import type { Account } from "../storage/state.ts";
import { fits } from "../storage/store.ts";
import type { Step } from "../sync/retry-loop.ts";
import { createChunkSizer } from "./chunk-size.ts";
import { type FileContext, postAboutFiles } from "./context.ts";
import { loseUpload } from "./end-upload.ts";
import { readChunk } from "./read-chunk.ts";
import { reviewUnsent } from "./review-unsent.ts";
import type { KnownAccount } from "./standing.ts";
import { createSurvey, type Survey } from "./survey.ts";
import { takeState } from "./take-state.ts";

type AwaitedFile = Extract<WireFile, { state: "awaited" }>;

export interface Uploader {
  step: Step;
  survey: Survey;
  /** Whether the client had an unsent file at the last look, or `undefined` before the first. */
  hasFiles(): boolean | undefined;
  /** The outbox has changed, so the next step looks at the unsent files even in the middle of an upload. */
  reviewAgain(): void;
}

export function createUploader(context: FileContext): Uploader {
  const { store, announce } = context;
  const withChunkSize = createChunkSizer(context.sizes);
  const survey = createSurvey(context);
  /** How often each file's chunks have failed. Those go last, so that one file cannot hold up the others. */
  const failures = new Map<string, number>();
  let queue: { account: KnownAccount; file: AwaitedFile }[] = [];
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

  async function sendChunk(
    account: KnownAccount,
    { id, size, received }: AwaitedFile,
    abort: AbortController,
  ): Promise<void> {
    const stored =
      size === 0 ? new Uint8Array() : await readChunk(store, { client: account.client, id }, received);
    if (!stored) {
      queue.shift();
      return giveUp(account, id, abort);
    }
    const { files, now } = await withChunkSize((most) =>
      postAboutFiles(
        context,
        "upload",
        account,
        { file: id, offset: received },
        { abort, bytes: stored.subarray(0, most) },
      ),
    );
    const [file] = files;
    if (file?.state === "awaited") {
      queue[0] = { account, file };
      announce({ uploaded: [id, file.received] });
      return;
    }
    queue.shift();
    failures.delete(id);
    if (file) await takeState(context, account, file, now);
  }

  return {
    survey,
    async step(abort) {
      let sending: AwaitedFile | undefined;
      try {
        // Asking is not a step of its own, whose success would hide that the chunks keep failing.
        const afterReview = queue.length === 0 || isReviewDue ? await reviewAndFillQueue(abort) : "done";
        const [next] = queue;
        if (!next) return afterReview;
        sending = next.file;
        await sendChunk(next.account, next.file, abort);
        return "again";
      } catch (error) {
        survey.repeat();
        if (sending) {
          queue = [];
          failures.set(sending.id, (failures.get(sending.id) ?? 0) + 1);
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
