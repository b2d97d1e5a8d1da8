import type { Clock } from "../../../shared/bus/clock.ts";
import type { Random } from "../../../shared/bus/random.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import type { DebugLog } from "../debug-log.ts";
import { startFileLanes } from "../files/lanes.ts";
import type { Store } from "../storage/store.ts";
import { createUpdater, type Update } from "../storage/updates.ts";
import { trackAwaitedContent } from "../sync/awaited-content.ts";
import type { Connection, SyncContext } from "../sync/context.ts";
import { createPoller } from "../sync/poller.ts";
import { createRetryLoop } from "../sync/retry-loop.ts";
import { createSender } from "../sync/sender.ts";
import { watchForStalledSend } from "../sync/stalled-send.ts";
import { trackSyncError } from "../sync/sync-error.ts";
import { createTransport, type Fetch } from "../sync/transport.ts";
import { obeyingWipes } from "../sync/wipe.ts";
import {
  type Acknowledgement,
  type Announcement,
  type Call,
  type HandoverCall,
  outdatesRequests,
  type Urgency,
} from "./calls.ts";
import { trackOpenTabs } from "./open-tabs.ts";
import { storeHandover } from "./store-handover.ts";

export interface EngineOptions {
  store: Store;
  fetch: Fetch;
  clock: Clock;
  random: Random;
  sizes: Sizes;
  log: DebugLog;
  /** Tells every tab. */
  announce(announcement: Announcement): void;
}

/**
 * Does all the writing to the store, and all the talking to the server. It keeps nothing that matters in
 * memory, so it may be stopped anywhere, and two may share a store.
 */
export interface Engine {
  /** `acknowledge` gets the result sooner than the promise does: before the work that follows from the call. */
  receive(call: Call, acknowledge?: (acknowledgement: Acknowledgement) => void): Promise<Acknowledgement>;
  /** Tries to send now, and to poll if no tab is open. Resolves with whether all batches and files have gone. */
  flush(): Promise<boolean>;
  hasUnsentFiles(): boolean;
  /** An engine that is not active stores handovers, and leaves the network to another. It starts active. */
  setActive(active: boolean): void;
}

export function createEngine({ store, fetch, clock, random, sizes, log, announce }: EngineOptions): Engine {
  let active = true;
  let connection: Connection = "connecting";
  const tabs = trackOpenTabs(clock, () => polling.restart());

  const update = createUpdater({
    store,
    random,
    sizes,
    log,
    isWatched: tabs.isWatched,
    announce: (revision, keys) => announce({ revision, keys }),
    onUpdate: (state) => files.onUpdate(state),
  });
  const post = createTransport({
    fetch,
    clock,
    inspectorFaults: () => tabs.interests().find(({ faults }) => faults)?.faults,
    reportTraffic: (traffic) => announce({ traffic }),
  });
  const context: SyncContext = {
    store,
    clock,
    random,
    sizes,
    log,
    update,
    post: obeyingWipes(post, { store, update, log }),
    awaitedContent: trackAwaitedContent(clock, () => {
      if (poller.isHolding()) polling.restart();
    }),
    interests: tabs.interests,
    connection: () => connection,
    setConnection,
    probeConnection,
    onHistoryRequeued() {
      log("The server was restored. The history is sent again.");
      sending.nudge({ urgent: true });
    },
    onStoreFull: (accepted) => files.onStoreFull(accepted),
  };
  const poller = createPoller(context);
  const loopOptions = { clock, random, log, isActive: () => active };
  const sendError = trackSyncError(context.connection, announceStatus);
  const pollError = trackSyncError(context.connection, announceStatus);
  const sender = watchForStalledSend(createSender(context));
  const sending = createRetryLoop(sender.step, {
    ...loopOptions,
    name: "Sending",
    syncError: sendError,
  });
  const polling = createRetryLoop(poller.step, { ...loopOptions, name: "Polling", syncError: pollError });
  const asking = createRetryLoop(poller.stepBesideDownload, { ...loopOptions, name: "Asking" });
  const uploadError = trackSyncError(context.connection, announceStatus);
  const files = startFileLanes({ ...context, announce }, { ...loopOptions, syncError: uploadError });

  /** Only the engine that uses the network knows how that is going. */
  function status(): Announcement {
    return active
      ? {
          connection,
          syncError: pollError.current() ?? sendError.current() ?? uploadError.current() ?? poller.refusal(),
        }
      : {};
  }

  function announceStatus(): void {
    if (active) announce(status());
  }

  function setConnection(next: Connection): void {
    if (!active) return;
    // Before the check below: a send that began offline must hear of the next poll that fails too.
    if (sender.onConnection(next)) sending.restart();
    if (next === connection) return;
    connection = next;
    log(`The connection is now "${connection}".`);
    announceStatus();
    if (connection === "online") sync("now");
  }

  /** A held poll cannot tell a quiet server from a dead link. Any other poll will soon end by itself. */
  function probeConnection(): void {
    if (!poller.isHolding()) return;
    poller.skipNextHold();
    polling.restart();
  }

  function sync(urgency: Urgency | undefined, justWritten?: Update): void {
    if (urgency) files.sync(urgency);
    if (urgency === "anew") {
      poller.skipNextHold();
      sending.restart();
      polling.restart();
    } else {
      sending.nudge({ urgent: urgency === "now", hint: justWritten });
      polling.nudge({ urgent: urgency === "now" });
    }
  }

  async function takeHandover(
    call: HandoverCall,
    acknowledge?: (acknowledgement: Acknowledgement) => void,
  ): Promise<Acknowledgement> {
    const { action } = call.handover;
    const written = await storeHandover(context.update, call, random);
    const { device, revision } = written.state;
    acknowledge?.({ device });

    // A sign-in that finds the engine online leaves it so, which spares the status a flicker.
    if (action.kind === "setUser" && (connection !== "online" || !action.user)) setConnection("connecting");
    sync(outdatesRequests(action) ? "anew" : undefined, written);
    announce({ revision, ...status() });
    return { device };
  }

  announce({ started: true });

  return {
    async receive(call, acknowledge) {
      if (call.kind === "handover") return takeHandover(call, acknowledge);
      if (call.kind === "leave") tabs.remove(call.tab);
      if (call.kind === "nudge") files.nudge();
      if (call.kind === "interest") {
        tabs.set(call.tab, call.interest);
        files.onInterest(call.interest);
        if (poller.isHoldingWithout(call.interest)) polling.restart();
      }
      acknowledge?.({});
      if (call.kind === "interest" && poller.isDownloading()) {
        // The link works, whatever the tab suspects of it. If it has just broken, the silence will show that.
        asking.nudge();
        sync(call.urgency && "now");
      } else sync(call.kind === "leave" ? undefined : call.urgency);
      announceStatus();
      return {};
    },
    async flush() {
      const isOutboxEmpty = await sending.flush();
      // This too is a contact, at which the device must lose what its user may no longer read.
      await poller
        .catchUpWithNoTab()
        .catch((error) => log("The poll after a background send failed.", error));
      const [areFilesSent] = await Promise.all([files.flushUploads(), files.flushChecks()]);
      return isOutboxEmpty && areFilesSent;
    },
    hasUnsentFiles: files.hasUnsent,
    setActive(next) {
      if (active === next) return;
      active = next;
      connection = "connecting";
      sendError.clear();
      pollError.clear();
      uploadError.clear();
      sync("anew");
    },
  };
}
