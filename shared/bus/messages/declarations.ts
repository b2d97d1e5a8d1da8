import { stableJson } from "../json.ts";
import { attempt, encodeValue } from "../values/encode.ts";
import { copyOf } from "../values/plain.ts";
import type { Affected } from "./predictions.ts";
import { readInput, type Schema, type Upgrade } from "./schema.ts";

type Kind = "command" | "query" | "event" | "deferred";

/** One message, ready to send. Call a declaration to make one. */
export interface Message<K extends Kind = Kind> {
  readonly kind: K;
  readonly name: string;
  readonly version: number;
  readonly input: unknown;
}

/** A command, ready to send. */
export interface Command<Result = unknown> extends Message<"command"> {
  /** Never set. It carries the type of the command's result to its outcome. */
  readonly result?: Result;
}

export interface Query<Response = unknown> extends Message<"query"> {
  /** The cache key: the name and the input. */
  readonly key: string;
  readonly response: Schema<unknown, Response>;
  readonly maxAge: number | undefined;
  /** Why the input cannot be sent, if it cannot. The query's state then has this as its error. */
  readonly invalid?: string;
}

interface Declared<K extends Kind, In, Out, Made = Message<K>> {
  (input: In): Made;
  readonly kind: K;
  readonly name: string;
  readonly input: Schema<unknown, Out> | undefined;
  readonly upgrades: readonly Upgrade[];
}

/** Who sent a command, and when by their device's clock. */
export interface Origin {
  readonly user: string;
  readonly sentAt: number;
}

/** `null` and `undefined` are skipped, so that an optional field can be listed as it is. */
export type Names = readonly (string | null | undefined)[];

/** `_Given` is for `consume`, as that of `QueryType` is for `answer`. */
export interface CommandType<In = never, Out = unknown, Result = unknown, _Given = unknown>
  extends Declared<"command", In, Out, Command<Result>> {
  affects(input: Out, origin: Origin): readonly Affected[];
  readonly result?: Schema<unknown, Result> | undefined;
  creates?(input: Out): Names;
  needs?(input: Out): Names;
  files?(input: Out): Names;
}
/**
 * `_Given` is what the response's schema takes, which differs from `Response` where the schema transforms.
 * `answer` infers it. No member uses it, so queries with one `Response` can stand in for each other.
 */
export interface QueryType<In = never, Out = unknown, Response = unknown, _Given = unknown>
  extends Declared<"query", In, Out, Query<Response>> {
  readonly response: Schema<unknown, Response>;
}
export interface EventType<In = never, Out = unknown> extends Declared<"event", In, Out> {}
export interface DeferredType<In = never, Out = unknown> extends Declared<"deferred", In, Out> {}

/** `_Given` is for `supply`, as that of `QueryType` is for `answer`. */
export interface Collection<Row = unknown, _Given = unknown> {
  readonly kind: "collection";
  readonly name: string;
  readonly row: Schema<unknown, Row>;
  keyOf(row: Row): string;
}

export type Declaration = CommandType | QueryType | EventType | DeferredType | Collection;

interface Options<In, Out> {
  input?: Schema<In, Out>;
  /** One function for each change of shape, oldest first. The version is their count plus one. */
  upgrades?: readonly Upgrade[];
}

interface CommandOptions<In, Out, Result, Given> extends Options<In, Out> {
  affects?: (input: Out, origin: Origin) => readonly Affected[];
  /** What the consumer returns to the sender. Without it, the return value is ignored. */
  result?: Schema<Given, Result>;
  /** Names of your choice for what the command brings into being, such as `job/17`. */
  creates?: (input: Out) => Names;
  /** It does not run where an earlier batch of its client `creates` one of these, and was not accepted. */
  needs?: (input: Out) => Names;
  /** The ids in the input that `client.attach` gave. Accepting the command permits their upload. */
  files?: (input: Out) => Names;
}

function checkMessageName(name: string): string {
  if (/^[A-Za-z][\w./-]{0,99}$/.test(name)) return name;
  throw new TypeError(`"${name}" cannot name a message: use letters, digits, ".", "/", "-" or "_".`);
}

/** Gives the function that makes a message, with the declaration's own fields as its properties. */
function declare<K extends Kind, In, Out, Extra>(
  kind: K,
  name: string,
  { input, upgrades = [] }: Options<In, Out>,
  extraFields?: (input: In) => Extra,
): Declared<K, In, Out, Message<K> & Extra> {
  const version = upgrades.length + 1;
  function makeMessage(given: In): Message<K> & Extra {
    // The app may go on changing what it gave, and a browser cannot store or post a Proxy.
    const value = copyOf(given);
    return { kind, name, version, input: value, ...(extraFields?.(value) as Extra) };
  }
  // A function's `name` cannot be assigned.
  Object.defineProperty(makeMessage, "name", { value: checkMessageName(name) });
  return Object.assign(makeMessage, { kind, input, upgrades });
}

/**
 * Declares something that a user can ask for, and the queries that it affects.
 *
 * @example
 * const AddNote = command("AddNote", {
 *   input: v.object({ text: v.string() }),
 *   affects: ({ text }) => [predict(MyNotes(), (notes) => [...notes, text])],
 * });
 */
export function command<In = void, Out = In, Result = unknown, Given = unknown>(
  name: string,
  options: CommandOptions<In, Out, Result, Given> = {},
): CommandType<In, Out, Result, Given> {
  const { affects = (): Affected[] => [], result, creates, needs, files } = options;
  return Object.assign(declare("command", name, options), { affects, result, creates, needs, files });
}

/**
 * Declares something that a user can read. Past `maxAge` milliseconds, a cached response is no longer shown.
 *
 * @example
 * const MyNotes = query("MyNotes", { response: v.array(v.string()) });
 */
export function query<Response, In = void, Out = In, Given = unknown>(
  name: string,
  options: Options<In, Out> & { response: Schema<Given, Response>; maxAge?: number },
): QueryType<In, Out, Response, Given> {
  const { response, maxAge } = options;
  const read = (input: unknown): unknown =>
    readInput({ name, input: options.input, upgrades: [] }, { input });
  const declared = declare("query", name, options, (input) => {
    // A query is made while a screen is drawn, so a bad input must not throw.
    const encoded = attempt(() => encodeValue(name, input, read));
    if (encoded.ok) return { key: `${name}(${stableJson(encoded.value) ?? ""})`, response, maxAge };
    const invalid = (encoded.error as Error).message;
    return { key: `${name}(!${invalid})`, response, maxAge, invalid };
  });
  return Object.assign(declared, { response });
}

/**
 * Declares something that happened, for a client, a user's devices, a topic or a saga.
 *
 * @example
 * const NoteShared = event("NoteShared", { input: v.object({ text: v.string() }) });
 */
export function event<In = void, Out = In>(name: string, options: Options<In, Out> = {}): EventType<In, Out> {
  return declare("event", name, options);
}

/**
 * Declares a message that the server sends to itself for later. No client can send it.
 *
 * @example
 * const SendReminder = deferred("SendReminder", { input: v.object({ noteId: v.string() }) });
 */
export function deferred<In = void, Out = In>(
  name: string,
  options: Options<In, Out> = {},
): DeferredType<In, Out> {
  return declare("deferred", name, options);
}

/**
 * Declares a keyed set that a client holds whole, and updates row by row.
 *
 * @example
 * const Sites = collection("Sites", { row: Site, key: (site) => site.id });
 */
export function collection<Row, Given = unknown>(
  name: string,
  options: { row: Schema<Given, Row>; key: (row: Row) => string },
): Collection<Row, Given> {
  return { kind: "collection", name: checkMessageName(name), row: options.row, keyOf: options.key };
}
