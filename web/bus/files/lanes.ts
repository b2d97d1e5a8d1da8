// Files travel in loops of their own, so that they never hold up a command or a poll.
import type { DeviceState } from "../storage/state.ts";
import type { AcceptedBatches } from "../sync/context.ts";
import type { Interest } from "../sync/interest.ts";
import { createRetryLoop, type RetryLoopOptions } from "../sync/retry-loop.ts";
import { createChecker, sweepMarkOf } from "./checker.ts";
import type { FileContext } from "./context.ts";
import { createDownloader } from "./downloader.ts";
import { limitTransfers } from "./limit-transfers.ts";
import { createUploader } from "./uploader.ts";

/** One fewer than `limitTransfers` allows, so that an upload always has its turn. */
const DOWNLOADS_AT_ONCE = 3;

/** They read the store only where there may be work, so an app with no files pays next to nothing for them. */
export interface FileLanes {
  onUpdate(state: DeviceState): void;
  onInterest(interest: Interest): void;
  /** Another engine has stored something. */
  nudge(): void;
  /** The sender cannot store its outcomes. Sending files is then the way to make room. */
  onStoreFull(accepted: AcceptedBatches): void;
  /** Asks the server afresh. With `anew`, it gives up on the requests under way. */
  sync(urgency: "now" | "anew"): void;
  /** Resolves with whether nothing is left to upload. */
  flushUploads(): Promise<boolean>;
  flushChecks(): Promise<boolean>;
  hasUnsent(): boolean;
}

/** `syncError` is for the uploads. */
export function startFileLanes(
  engineContext: Omit<FileContext, "wakeUploader" | "onUploadFinished">,
  { syncError, ...options }: Omit<RetryLoopOptions, "name">,
): FileLanes {
  const context: FileContext = {
    ...engineContext,
    post: limitTransfers(engineContext.post),
    wakeUploader: () => uploading.nudge(),
    onUploadFinished() {
      checker.sweepAgain();
      checking.nudge();
    },
  };
  const uploader = createUploader(context);
  const checker = createChecker(context, {
    onRoundDue: () => checking.nudge(),
    onDownloadsDue({ hasNew }) {
      for (const loop of downloading) loop.nudge({ urgent: hasNew });
    },
  });
  const createDownloadStep = createDownloader(context, {
    onStored: (bytes) => checker.noteGrowth(bytes) && checking.nudge(),
    onCheckDue: () => checking.nudge(),
  });
  const uploading = createRetryLoop(uploader.step, { ...options, name: "Uploading", syncError });
  const checking = createRetryLoop(checker.step, { ...options, name: "Checking files" });
  const downloading = Array.from({ length: DOWNLOADS_AT_ONCE }, () =>
    createRetryLoop(createDownloadStep(), { ...options, name: "Downloading" }),
  );
  let outboxMark: string | undefined;
  let sweepMark: string | undefined;

  return {
    onUpdate({ account, outboxVersion }) {
      const nextOutboxMark =
        account?.hasSentFiles &&
        [account.client, account.settled, account.lastSequence, outboxVersion].join();
      // A refusal or a dismissal shows in the count of files at once, even while the lane is backing off.
      if (nextOutboxMark && nextOutboxMark !== outboxMark) {
        uploader.reviewAgain();
        uploading.nudge({ urgent: true });
      }
      outboxMark = nextOutboxMark;
      const nextSweepMark = sweepMarkOf(account, context.clock.now());
      if (nextSweepMark !== sweepMark) checking.nudge({ urgent: true });
      sweepMark = nextSweepMark;
    },
    onInterest({ files, hasUnsentFiles }) {
      if (hasUnsentFiles || uploader.hasFiles() !== false) uploading.nudge();
      if (files) checking.nudge();
    },
    nudge: () => uploading.nudge(),
    onStoreFull(accepted) {
      uploader.survey.includeWaiting(accepted);
      uploading.nudge();
    },
    sync(urgency) {
      uploader.survey.repeat();
      checker.askAgain();
      // Another engine may have cached a file, and ended before it had that checked.
      checker.sweepAgain();
      const hasFilesOnScreen = context.interests().some(({ files }) => files);
      for (const lane of [uploading, checking, ...(hasFilesOnScreen ? downloading : [])]) {
        if (urgency === "anew") lane.restart();
        else lane.nudge({ urgent: true });
      }
    },
    flushUploads: uploading.flush,
    flushChecks: checking.flush,
    hasUnsent: () => !!uploader.hasFiles(),
  };
}
