import { onDestroy } from "svelte";
import { derived, type Readable, toStore, writable } from "svelte/store";
import type { Collection, CommandType, EventType, Query } from "../../../shared/bus/messages/declarations.ts";
import {
  type CommandState,
  commandState,
  IDLE,
  type SendProgress,
  showLastSend,
} from "../bindings/command-state.ts";
import { createViewPicker } from "../bindings/pick-view.ts";
import { type FileId, type ShownFile, showFile, unreadFile } from "../bindings/shown-file.ts";
import type {
  Change,
  CollectionState,
  QueryState,
  RowState,
  Sent,
  SubscribeOptions,
  SyncStatus,
  ViewOptions,
  ViewState,
} from "../client/types.ts";
import {
  UNREAD_CHANGES,
  UNREAD_COLLECTION,
  UNREAD_QUERY,
  UNREAD_ROW,
  UNREAD_STATUS,
  UNREAD_VIEW,
} from "../client/unread.ts";
import { useClient } from "./context.ts";
import { currentValue, liveStore, pickedStore, type ValueOrGetter } from "./live-store.ts";

/**
 * Shows the cached response at once, asks the server, and stays live.
 *
 * @example
 * const notes = useQuery(() => NotesOf({ job }));
 * // {#each $notes.data ?? [] as note}
 */
export function useQuery<Response>(query: ValueOrGetter<Query<Response>>): Readable<QueryState<Response>> {
  const client = useClient();
  return pickedStore(() => client.query(currentValue(query)), UNREAD_QUERY);
}

/**
 * Holds a whole collection on the device, and keeps it live.
 *
 * @example
 * const sites = useCollection(Sites);
 */
export function useCollection<Row>(
  collection: ValueOrGetter<Collection<Row>>,
): Readable<CollectionState<Row>> {
  const client = useClient();
  return pickedStore(() => client.collection(currentValue(collection)), UNREAD_COLLECTION);
}

/**
 * One row of a collection. A change to another row does not update the store.
 *
 * @example
 * const job = useRow(Jobs, () => id);
 */
export function useRow<Row>(
  collection: ValueOrGetter<Collection<Row>>,
  key: ValueOrGetter<string>,
): Readable<RowState<Row>> {
  const client = useClient();
  return pickedStore(() => client.row(currentValue(collection), currentValue(key)), UNREAD_ROW);
}

/**
 * Some of a collection's rows, in order. Svelte cannot see what `where` and `compare` read, so list it in
 * `dependencies`: the rows are filtered and sorted again when one of those changes.
 *
 * @example
 * const jobs = useView(Jobs, { where: (job) => job.team === team, compare: byDue }, () => [team]);
 */
export function useView<Row>(
  collection: ValueOrGetter<Collection<Row>>,
  options: ValueOrGetter<ViewOptions<Row>> = {},
  dependencies?: () => readonly unknown[],
): Readable<ViewState<Row>> {
  const pickView = createViewPicker<Row>(useClient());
  return pickedStore(
    () => pickView(currentValue(collection), currentValue(options), dependencies?.()),
    UNREAD_VIEW,
  );
}

/**
 * Sends a command, and follows what becomes of it.
 *
 * @example
 * const add = useCommand(AddNote);
 * // <button onclick={() => $add.send({ text })}>Add</button> {$add.reason}
 */
export function useCommand<In, Out, Result = unknown>(
  command: CommandType<In, Out, Result>,
): Readable<CommandState<In, Out, Result>> {
  const client = useClient();
  const progress = writable<SendProgress<Result>>(IDLE);
  const sendAndShow = showLastSend<Result>(progress.set);
  const send = (input: In): Promise<Sent<[Result]>> => sendAndShow(client, command, input);
  return derived([progress, useChanges()], ([shown, changes]) => commandState(command, send, shown, changes));
}

/**
 * Downloads a file, or takes it from the device. With no id, it is `missing`.
 *
 * @example
 * const photo = useFile(() => job.photo);
 * // {#if $photo.url}<img src={$photo.url} alt="The damage" />{/if}
 */
export function useFile(id: ValueOrGetter<FileId>): Readable<ShownFile> {
  const client = useClient();
  return liveStore(
    () => currentValue(id),
    (current) => showFile(client, current),
    unreadFile(currentValue(id)),
  );
}

/**
 * Who is signed in, whether the server answers, and how many changes and files wait.
 *
 * @example
 * const status = useSyncStatus();
 */
export function useSyncStatus(): Readable<SyncStatus> {
  const client = useClient();
  return pickedStore(() => client.status, UNREAD_STATUS);
}

/**
 * The changes that wait, and those that were rejected or failed.
 *
 * @example
 * const changes = useChanges();
 */
export function useChanges(): Readable<readonly Change[]> {
  const client = useClient();
  return pickedStore(() => client.changes, UNREAD_CHANGES);
}

/**
 * Calls `listener` with each event, for as long as the component lasts.
 *
 * @example
 * useEvent(NoteShared, ({ text }) => toast(text), { topic: "team" });
 */
export function useEvent<Input>(
  event: EventType<never, Input>,
  listener: (input: Input) => void,
  options: ValueOrGetter<SubscribeOptions> = {},
): void {
  const client = useClient();
  const onGap: SubscribeOptions["onGap"] = (why) => currentValue(options).onGap?.(why);
  let unsubscribe: (() => void) | undefined;
  const stopFollowingTopic = toStore(() => currentValue(options).topic).subscribe((topic) => {
    unsubscribe?.();
    unsubscribe = client.subscribe(event, listener, { topic, onGap });
  });
  onDestroy(() => {
    stopFollowingTopic();
    unsubscribe?.();
  });
}
