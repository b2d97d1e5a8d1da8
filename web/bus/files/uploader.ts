// The server decides what is uploaded: the uploader asks which files it awaits, and from which byte.
// It asks again after any failure, so no more than the chunk that was under way is ever sent twice.
import type { WireFile } from "../../../shared/bus/protocol/files.ts";
import { HISTORY_MS, LIMITS } from "../../../shared/bus/protocol/limits.ts";
import { returnToUnsent } from "../storage/files.ts";
import { fileKey } from "../storage/keys.ts";
import type { Account } from "../storage/state.ts";
import type { Step } from "../sync/retry-loop.ts";
import { createChunkSizer } from "./chunk-size.ts";
import { type FileContext, postAboutFiles, writeFiles } from "./context.ts";
import { discardUpload, finishUpload, keepForOtherBatches, loseUpload } from "./end-upload.ts";
import { readChunk } from "./read-chunk.ts";
import { changeUnsentFile, type Review, reviewUnsent } from "./review-unsent.ts";

type AwaitedFile = Extract<WireFile, { state: "awaited" }>;

export interface Uploader {
  step: Step;
  /** Whether the client had an unsent file at the last look, or `undefined` before the first. */
  hasFiles(): boolean | undefined;
  /** Has the next step ask the server what it awaits, since it may have been restored meanwhile. */
  askAgain(): void;
  /** The store is too full for the outcomes of waiting batches, so the next step asks about their files too. */
  askAhead(): void;
}

/** While this stands, the server has no reason to await a file that the device does not know of. */
function markOf({ account, accepted }: Review): string {
  const { client, restoreCount, resolved, settled, failed } = account;
  const mayResume = accepted.some(({ paused }) => paused);
  return [client, restoreCount, resolved?.length, mayResume && [settled, failed.length]].join();
}

export function createUploader(context: FileContext, onFinished: () => void): Uploader {
  const { store, announce } = context;
  const withChunkSize = createChunkSizer(context.sizes);
  let queue: { account: Account; file: AwaitedFile }[] = [];
  let askedAtMark: string | undefined;
  let hasFiles: boolean | undefined;
  let asksAhead = false;
  /** How often each file's chunks have failed. Those go last, so that one file cannot hold up the others. */
  const failures = new Map<string, number>();

  async function takeState(account: Account, file: WireFile, serverNow: number): Promise<void> {
    const { id } = file;
    const isDone = file.state === "whole" || file.state === "missing";
    if (isDone && (await keepForOtherBatches(context, account, id))) return;
    if (file.state === "whole") return finishUpload(context, account, id).then(onFinished);
    if (file.state === "damaged") return loseUpload(context, account, id);
    if (file.state === "missing") return discardUpload(context, account, id);

    const unsent = await store.read((reader) =>
      reader.get("file unsent", fileKey({ client: account.client, id })),
    );
    if (file.state === "awaited") {
      if (file.received > 0) announce({ uploaded: [id, file.received] });
      if (unsent?.paused)
        await changeUnsentFile(context, account, unsent, { paused: undefined, unknownSince: undefined });
      if (unsent) return;
      return writeFiles(context, account, async (writer) => {
        const cached = await writer.get("file cached", id);
        if (cached?.batches) returnToUnsent(writer, cached);
      });
    }
    // A restore has taken its batch, which may yet run again.
    if (!unsent) return;
    const { unknownSince = serverNow } = unsent;
    if (serverNow - unknownSince > HISTORY_MS) await discardUpload(context, account, id);
    else await changeUnsentFile(context, account, unsent, { paused: true, unknownSince });
  }

  async function ask(abort: AbortController): ReturnType<Step> {
    const review = await reviewUnsent(context);
    hasFiles = !!review?.hasAny;
    if (!review?.account.hasSentFiles) return "done";
    const { account, accepted } = review;
    const due = accepted.filter(({ paused }) => !paused);
    // Until the outbox is empty, the server may lack batches that a restore has taken.
    const mark = account.settled === account.lastSequence ? markOf(review) : undefined;
    const ahead = asksAhead ? review.waiting : [];
    asksAhead = false;
    if (due.length + ahead.length === 0 && (mark === undefined || mark === askedAtMark)) return "done";

    const sending = [...due, ...ahead, ...accepted.filter(({ paused }) => paused)]
      .slice(0, LIMITS.filesPerRequest)
      .map(({ id }) => id);
    const { files, now } = await postAboutFiles(context, "files", account, { sending }, { abort });
    const awaited = files.filter((file) => file.state === "awaited");
    queue = awaited
      .sort((a, b) => (failures.get(a.id) ?? 0) - (failures.get(b.id) ?? 0))
      .map((file) => ({ account, file }));
    for (const file of files) {
      const isYetToBeAccepted = file.state === "unknown" && ahead.some(({ id }) => id === file.id);
      if (!isYetToBeAccepted) await takeState(account, file, now);
    }
    // The server names only so many at a time.
    askedAtMark = awaited.length > 0 ? undefined : mark;
    return awaited.length > 0 || due.length > 0 ? "again" : "done";
  }

  async function giveUp(account: Account, id: string, abort: AbortController): Promise<void> {
    // Another engine may have finished the file and let go of it, or a clone may be sending it.
    const { files } = await postAboutFiles(context, "files", account, { sending: [id] }, { abort });
    if (!files.some((file) => file.id === id && file.state === "awaited")) return;
    await loseUpload(context, account, id);
    await postAboutFiles(context, "files", account, { lost: [id] }, { abort });
  }

  async function sendChunk(
    account: Account,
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
    if (file) await takeState(account, file, now);
  }

  return {
    async step(abort) {
      let [next] = queue;
      try {
        // Asking is not a step of its own, whose success would hide that the chunks keep failing.
        const afterAsking = next ? "again" : await ask(abort);
        [next] = queue;
        if (!next) return afterAsking;
        await sendChunk(next.account, next.file, abort);
        return "again";
      } catch (error) {
        askedAtMark = undefined;
        if (next) {
          queue = [];
          failures.set(next.file.id, (failures.get(next.file.id) ?? 0) + 1);
        }
        throw error;
      }
    },
    hasFiles: () => hasFiles,
    askAgain() {
      askedAtMark = undefined;
    },
    askAhead() {
      asksAhead = true;
    },
  };
}
