import { computed, type MaybeRefOrGetter, type Ref, shallowRef, toValue, watch } from "vue";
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
import { useClient, useLive } from "./use-live.ts";

/**
 * Shows the cached response at once, asks the server, and stays live.
 *
 * @example
 * const notes = useQuery(() => NotesOf({ job: props.job }));
 */
export function useQuery<Response>(
  query: MaybeRefOrGetter<Query<Response>>,
): Readonly<Ref<QueryState<Response>>> {
  const client = useClient();
  return useLive(() => client.query(toValue(query)), UNREAD_QUERY);
}

/**
 * Holds a whole collection on the device, and keeps it live.
 *
 * @example
 * const sites = useCollection(Sites);
 */
export function useCollection<Row>(
  collection: MaybeRefOrGetter<Collection<Row>>,
): Readonly<Ref<CollectionState<Row>>> {
  const client = useClient();
  return useLive(() => client.collection(toValue(collection)), UNREAD_COLLECTION);
}

/**
 * One row of a collection. A change to another row does not render the component.
 *
 * @example
 * const job = useRow(Jobs, () => props.id);
 */
export function useRow<Row>(
  collection: MaybeRefOrGetter<Collection<Row>>,
  key: MaybeRefOrGetter<string>,
): Readonly<Ref<RowState<Row>>> {
  const client = useClient();
  return useLive(() => client.row(toValue(collection), toValue(key)), UNREAD_ROW);
}

/**
 * Some of a collection's rows, in order. Vue cannot see what `where` and `compare` read, so list it in
 * `dependencies`: the rows are filtered and sorted again when one of those changes.
 *
 * @example
 * const jobs = useView(Jobs, { where: (job) => job.team === team.value, compare: byDue }, () => [team.value]);
 */
export function useView<Row>(
  collection: MaybeRefOrGetter<Collection<Row>>,
  options: MaybeRefOrGetter<ViewOptions<Row>> = {},
  dependencies?: () => readonly unknown[],
): Readonly<Ref<ViewState<Row>>> {
  const pickView = createViewPicker<Row>(useClient());
  return useLive(() => pickView(toValue(collection), toValue(options), dependencies?.()), UNREAD_VIEW);
}

/**
 * Sends a command, and follows what becomes of it.
 *
 * @example
 * const add = useCommand(AddNote);
 * // <button @click="add.send({ text })">Add</button> {{ add.reason }}
 */
export function useCommand<In, Out, Result = unknown>(
  command: CommandType<In, Out, Result>,
): Readonly<Ref<CommandState<In, Out, Result>>> {
  const client = useClient();
  const changes = useChanges();
  const progress = shallowRef<SendProgress<Result>>(IDLE);
  const sendAndShow = showLastSend<Result>((next) => {
    progress.value = next;
  });
  const send = (input: In): Promise<Sent<[Result]>> => sendAndShow(client, command, input);
  return computed(() => commandState(command, send, progress.value, changes.value));
}

/**
 * Downloads a file, or takes it from the device. With no id, it is `missing`.
 *
 * @example
 * const photo = useFile(() => props.job.photo);
 * // <img v-if="photo.url" :src="photo.url" alt="The damage" />
 */
export function useFile(id: MaybeRefOrGetter<FileId>): Readonly<Ref<ShownFile>> {
  const client = useClient();
  // Computed, so that a new row with the same id keeps its URL.
  const currentId = computed(() => toValue(id));
  return useLive(() => showFile(client, currentId.value), unreadFile(currentId.value));
}

/**
 * Who is signed in, whether the server answers, and how many changes and files wait.
 *
 * @example
 * const status = useSyncStatus();
 */
export function useSyncStatus(): Readonly<Ref<SyncStatus>> {
  const client = useClient();
  return useLive(() => client.status, UNREAD_STATUS);
}

/**
 * The changes that wait, and those that were rejected or failed.
 *
 * @example
 * const changes = useChanges();
 */
export function useChanges(): Readonly<Ref<readonly Change[]>> {
  const client = useClient();
  return useLive(() => client.changes, UNREAD_CHANGES);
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
  options: MaybeRefOrGetter<SubscribeOptions> = {},
): void {
  const client = useClient();
  const onGap: SubscribeOptions["onGap"] = (why) => toValue(options).onGap?.(why);
  watch(
    () => toValue(options).topic,
    (topic, _, onCleanup) => onCleanup(client.subscribe(event, listener, { topic, onGap })),
    { immediate: true },
  );
}
