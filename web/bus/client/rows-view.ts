import type { Refusal } from "../../../shared/bus/protocol/wire.ts";
import type { CollectionFollower } from "./collection-follower.ts";
import { isShallowlyEqual } from "./live.ts";
import type { EarlierRows } from "./shown-rows.ts";
import { SortedRows, toViewError } from "./sorted-rows.ts";
import type { Live, ViewOptions, ViewState } from "./types.ts";

interface Listing<Row> extends Pick<SortedRows<Row>, "total" | "error"> {
  rows: Row[];
}

/** What the views of one collection with the same `where` and `compare` share, whatever their limits. */
interface Ordering<Row> {
  readonly options: ViewOptions<Row>;
  list(limit: number): Listing<Row>;
  onUse(used: boolean): void;
}

/** By follower, those that some view with a subscriber uses. */
const orderingsInUse = new WeakMap<object, Set<Ordering<unknown>>>();

/** It takes note of changes only while it is in use, so that a view that is dropped needs no closing. */
function createOrdering<Row>(
  follower: CollectionFollower<Row>,
  options: ViewOptions<Row>,
  inUse: Set<Ordering<Row>>,
): Ordering<Row> {
  const changedRows = new Map<string, Row | undefined>();
  let sorted: SortedRows<Row> | undefined;
  let compareError: Refusal | undefined;
  /** The follower's version that `sorted` and `changedRows` amount to. */
  let version: number | undefined;
  let views = 0;

  function observe(changed: EarlierRows<Row>): void {
    if (version !== follower.version - 1) return;
    version = follower.version;
    for (const key of changed.keys()) changedRows.set(key, follower.rows.get(key));
  }

  const ordering: Ordering<Row> = {
    options,
    list(limit) {
      const missedChanges = version !== follower.version;
      version = follower.version;
      try {
        if (sorted && !missedChanges) sorted.update(changedRows);
        else {
          sorted = new SortedRows(options);
          sorted.update(follower.rows.copy());
        }
        const rows = sorted.first(limit);
        compareError = undefined;
        return { rows, total: sorted.total, error: sorted.error };
      } catch (thrown) {
        sorted = undefined;
        compareError ??= toViewError(thrown);
        return { rows: [], total: 0, error: compareError };
      } finally {
        changedRows.clear();
      }
    },
    onUse(used) {
      views += used ? 1 : -1;
      if (views > 0) {
        inUse.add(ordering);
        follower.observers.add(observe);
      } else {
        inUse.delete(ordering);
        follower.observers.delete(observe);
      }
    },
  };
  return ordering;
}

export function createRowsView<Row>(
  follower: CollectionFollower<Row>,
  { where, compare, limit = Number.POSITIVE_INFINITY }: ViewOptions<Row>,
): Live<ViewState<Row>> {
  const inUse = (orderingsInUse.get(follower) ?? new Set()) as Set<Ordering<Row>>;
  orderingsInUse.set(follower, inUse);
  const ordering =
    [...inUse].find(({ options }) => options.where === where && options.compare === compare) ??
    createOrdering(follower, { where, compare }, inUse);
  let listed: Listing<Row> | undefined;
  let listedVersion: number | undefined;

  return follower.live((status) => {
    if (!listed || listedVersion !== follower.version) {
      listedVersion = follower.version;
      const next = ordering.list(limit > 0 ? limit : 0);
      if (listed && isShallowlyEqual(next.rows, listed.rows)) next.rows = listed.rows;
      listed = next;
    }
    return { rows: listed.rows, total: listed.total, ...status, error: status.error ?? listed.error };
  }, ordering.onUse);
}
