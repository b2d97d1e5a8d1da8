import { cacheKey, type Prediction } from "../../../shared/bus/messages/predictions.ts";
import type { Outcome } from "../../../shared/bus/protocol/wire.ts";
import { stateOf } from "../outbox/batch-record.ts";
import { sendsCommands } from "../outbox/batch-state.ts";
import type { Problem, StoredBatch } from "../storage/format.ts";
import type { Account } from "../storage/state.ts";
import { guarded } from "./live.ts";
import { type Declarations, type Outgoing, revive } from "./tracked-batch.ts";
import type { Change } from "./types.ts";

/** How far one view has applied the predictions. */
export interface Progress {
  of?: readonly Outgoing[];
  count?: number;
}

/** A page's copy of the batches whose predictions may count: stored ones first, then those on their way. */
export interface OutboxMirror {
  add(item: Outgoing): void;
  /** It could not be stored. Returns `false`, and keeps it, where the store has it after all. */
  remove(item: Outgoing): boolean;
  /** With `problems`, `batches` is the whole log from `floor`. Otherwise it is what was added since. */
  update(account: Account | undefined, floor: number, batches: StoredBatch[], problems?: Problem[]): void;
  /** The batches that the next read must find, unless the store has been wiped since. */
  expected(): Outgoing[];
  /** Drops those that the read did not find. One that went to another store than this was evicted with it. */
  dropMissing(expected: Outgoing[], device: string | undefined): void;
  /** Whether this page waits for the outcome of a batch that it has seen stored. */
  awaits(): boolean;
  /** Reports those batches as evicted. */
  abandon(): void;
  /** Applies the predictions for `key` that `progress` has not seen. Calls `restart` first, where it must. */
  fold(
    key: string,
    progress: Progress,
    restart: () => void,
    apply: (prediction: Prediction, sequence: number) => void,
  ): void;
  counts(): { waiting: number; problems: number };
  changes(): Change[];
}

const EVICTED: Outcome = {
  status: "failed",
  code: "evicted",
  reason: "The browser erased this app's storage.",
};

const isStored = ({ batch }: Outgoing): boolean => batch.sequence < Number.POSITIVE_INFINITY;

function toChange(item: Outgoing, state: Pick<Change, "status" | "code" | "reason">): Change {
  const { id, sentAt } = item.batch;
  if (item.change?.status !== state.status) item.change = { id, sentAt, commands: item.commands, ...state };
  return item.change;
}

export function createOutboxMirror(declarations: Declarations): OutboxMirror {
  // Views fold over `items` as it grows. Any other change makes a new array, and they start again.
  let items: Outgoing[] = [];
  let stored = 0;
  let waiting = 0;
  let settled = 0;
  let user: string | undefined;
  let listed: Outgoing[] = [];
  let changes: Change[] = [];
  let seen: Progress = {};
  const own = new Map<string, Outgoing>();

  // After a restore, history is back in the outbox. What was refused the first time is not waiting.
  const isWaiting = ({ batch }: Outgoing): boolean => batch.sequence > settled && !batch.outcome;

  function rebuild(account: Account | undefined, floor: number, all: Outgoing[]): void {
    for (const item of all) {
      const { id, sequence, outcome } = item.batch;
      item.shown =
        !outcome && (sequence <= settled || !account || sendsCommands(stateOf(item.batch, account)));
      if (sequence <= settled && own.delete(id)) item.tell?.(outcome ?? { status: "accepted" });
    }
    items = all.filter(({ batch }) => batch.sequence >= floor);
    stored = items.filter(isStored).length;
    waiting = items.filter(isWaiting).length;
  }

  function remove(item: Outgoing): boolean {
    if (isStored(item)) return false;
    own.delete(item.batch.id);
    if (items.includes(item)) waiting--;
    items = items.filter((other) => other !== item);
    return true;
  }

  return {
    add(item) {
      own.set(item.batch.id, item);
      items.push(item);
      waiting++;
    },
    remove,
    update(account, floor, batches, problems) {
      let inPlace = !problems && settled === account?.settled && floor <= (items[0]?.batch.sequence ?? floor);
      const sameUser = user === account?.user;
      settled = account?.settled ?? 0;
      user = account?.user;
      const earlier =
        problems && sameUser
          ? new Map([...listed, ...items].map((item) => [item.batch.id, item]))
          : undefined;
      const adopt = (batch: StoredBatch): Outgoing => {
        const item =
          own.get(batch.id) ?? earlier?.get(batch.id) ?? revive(declarations, batch, user as string);
        item.batch = batch;
        return item;
      };

      const added = batches.map(adopt);
      for (const [index, item] of added.entries()) {
        const present = items[stored + index];
        inPlace &&= !present || present === item;
        if (!inPlace || present) continue;
        item.shown = true;
        items.push(item);
        waiting++;
      }
      if (inPlace) {
        stored += added.length;
        return;
      }
      const unstored = sameUser ? items.slice(stored).filter((item) => !isStored(item)) : [];
      rebuild(account, floor, [...(problems ? [] : items.slice(0, stored)), ...added, ...unstored]);
      if (!problems) return;
      listed = problems
        .filter(({ hidden }) => !hidden)
        .sort((a, b) => a.sequence - b.sequence)
        .map((batch) => ({
          ...(earlier?.get(batch.id) ?? revive(declarations, batch, user as string)),
          batch,
        }));
    },
    expected: () => [...own.values()].filter((item) => item.handed && !isStored(item)),
    dropMissing(expected, device) {
      for (const item of expected) {
        if (item.handed !== device && remove(item)) item.tell?.(EVICTED);
        // One that a sign-out has put aside still gets its outcome when its user returns.
        else if (items.includes(item, stored)) remove(item);
      }
    },
    awaits: () => own.size > 0,
    abandon() {
      for (const [id, item] of own) if (isStored(item) && own.delete(id)) item.tell?.(EVICTED);
    },
    fold(key, progress, restart, apply) {
      if (progress.of !== items) restart();
      for (const { shown, predictions, batch } of items.slice(progress.of === items ? progress.count : 0)) {
        for (const prediction of shown ? predictions : []) {
          if (cacheKey(prediction.target) === key) guarded(() => apply(prediction, batch.sequence));
        }
      }
      progress.of = items;
      progress.count = items.length;
    },
    counts: () => ({
      waiting,
      problems: listed.filter(({ batch }) => batch.outcome?.status !== "accepted").length,
    }),
    changes() {
      if (seen.of !== items) {
        changes = listed.map((item) => toChange(item, item.batch.outcome as Outcome));
        seen = { of: items, count: 0 };
      }
      const added = items.slice(seen.count).filter(isWaiting);
      seen.count = items.length;
      if (added.length)
        changes = changes.concat(
          added.map((item) =>
            toChange(item, { status: item.batch.withdrawn === true ? "cancelling" : "waiting" }),
          ),
        );
      return changes;
    },
  };
}
