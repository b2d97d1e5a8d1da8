import {
  type DependencyList,
  useEffect,
  useInsertionEffect,
  useMemo,
  useRef,
  useSyncExternalStore,
} from "react";
import type { Collection, EventType, Query } from "../../../shared/bus/messages/declarations.ts";
import { isShallowlyEqual } from "../client/live.ts";
import type {
  Change,
  CollectionState,
  Live,
  QueryState,
  RowState,
  SubscribeOptions,
  SyncStatus,
  ViewOptions,
  ViewState,
} from "../client/types.ts";
import {
  isOnServer,
  UNREAD_CHANGES,
  UNREAD_COLLECTION,
  UNREAD_QUERY,
  UNREAD_ROW,
  UNREAD_STATUS,
  UNREAD_VIEW,
} from "../client/unread.ts";
import { useClient } from "./provider.ts";

/** `unread` is what a server has rendered, so hydration starts from it even if the store has been read by then. */
export function useLive<T>(live: Live<T>, unread: T): T {
  return useSyncExternalStore(live.subscribe, live.get, isOnServer() ? live.get : () => unread);
}

/** Gives the last render's list or object for as long as `value` has the same parts. */
function useSame<Value extends object>(value: Value): Value {
  const rendered = useRef(value);
  const same = useMemo(() => (isShallowlyEqual(value, rendered.current) ? rendered.current : value), [value]);
  useInsertionEffect(() => {
    rendered.current = same;
  });
  return same;
}

/**
 * Shows the cached response at once, asks the server, and stays live.
 *
 * @example
 * const { data: notes } = useQuery(MyNotes());
 */
export function useQuery<Response>(query: Query<Response>): QueryState<Response> {
  return useLive(useClient().query(query), UNREAD_QUERY);
}

/**
 * Holds a whole collection on the device, and keeps it live.
 *
 * @example
 * const { rows, remaining } = useCollection(Sites);
 */
export function useCollection<Row>(collection: Collection<Row>): CollectionState<Row> {
  return useLive(useClient().collection(collection), UNREAD_COLLECTION);
}

/**
 * One row of a collection. A change to another row does not render the component.
 *
 * @example
 * const { row: job, complete } = useRow(Jobs, id);
 */
export function useRow<Row>(collection: Collection<Row>, key: string): RowState<Row> {
  const client = useClient();
  return useLive(
    useMemo(() => client.row(collection, key), [client, collection, key]),
    UNREAD_ROW,
  );
}

/**
 * Some of a collection's rows, in order. `dependencies` lists what `where` and `compare` use, as for `useMemo`:
 * the rows are filtered and sorted again only when one of those changes. Without the list, that happens
 * whenever either function is a new one. A new `limit` needs no listing, and sorts nothing.
 *
 * @example
 * const { rows, total } = useView(Jobs, { where: (job) => job.team === team, compare: byDue, limit }, [team]);
 */
export function useView<Row>(
  collection: Collection<Row>,
  { where, compare, limit }: ViewOptions<Row> = {},
  dependencies: DependencyList = [where, compare],
): ViewState<Row> {
  const client = useClient();
  // biome-ignore lint/correctness/useExhaustiveDependencies: the caller lists them.
  const rules = useMemo(() => ({ where, compare }), dependencies);
  const state = useLive(
    useMemo(() => client.view(collection, { ...rules, limit }), [client, collection, rules, limit]),
    UNREAD_VIEW,
  );
  // New functions make a new view with a state of its own, which would run every effect that follows it.
  const rows = useSame(state.rows);
  return useSame({ ...state, rows });
}

/**
 * Who is signed in, whether the server answers, and how many changes and files wait.
 *
 * @example
 * const { waiting, connection } = useSyncStatus();
 */
export function useSyncStatus(): SyncStatus {
  return useLive(useClient().status, UNREAD_STATUS);
}

/**
 * The changes that wait, and those that were rejected or failed.
 *
 * @example
 * const refused = useChanges().filter((change) => change.status === "rejected");
 */
export function useChanges(): readonly Change[] {
  return useLive(useClient().changes, UNREAD_CHANGES);
}

/**
 * Calls `listener` with each event, while the component is mounted.
 *
 * @example
 * useEvent(NoteShared, ({ text }) => toast(text), { topic: "team" });
 */
export function useEvent<Input>(
  event: EventType<never, Input>,
  listener: (input: Input) => void,
  { topic, onGap }: SubscribeOptions = {},
): void {
  const client = useClient();
  const latest = useRef({ listener, onGap });
  // As the render commits. A passive effect runs later, and an event in between would go to the last listener.
  useInsertionEffect(() => {
    latest.current = { listener, onGap };
  });
  useEffect(
    () =>
      client.subscribe(event, (input) => latest.current.listener(input), {
        topic,
        onGap: (why) => latest.current.onGap?.(why),
      }),
    [client, event, topic],
  );
}
