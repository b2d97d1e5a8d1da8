import type { Kysely } from "kysely";
import type {
  Collection,
  CommandType,
  Declaration,
  DeferredType,
  EventType,
  Message,
  QueryType,
} from "../../../shared/bus/messages/declarations.ts";
import type { AppTypes, CommandContext, Due, PerformContext, QueryContext, WorkContext } from "./context.ts";

type Awaitable<T> = T | Promise<T>;
/** What a handler may give for a schema: its output, or its input where that has a type. */
type Answered<Output, Given> = Output | (unknown extends Given ? never : Given);
type Trigger<Input> = CommandType<never, Input> | EventType<never, Input> | DeferredType<never, Input>;

/** A topic's name, or a collection. */
export type Dependency = string | Collection;

interface AnswerOptions<Input, User> {
  dependsOn?: readonly Dependency[] | ((input: Input, user: User) => readonly Dependency[]);
}

/**
 * With `shared`, the answer is the same for all who may read it, and runs once for all its watchers. `dependsOn` must
 * then name all that it reads, since not even a user's own command makes it run again at once.
 */
type Sharing<Shared> = { shared?: Shared } & (false extends Shared ? unknown : { dependsOn: unknown });

type AnswerContext<App extends AppTypes, Shared> = false extends Shared
  ? QueryContext<App>
  : Omit<QueryContext<App>, "user">;

/** Which rows of a collection each user gets: those that are in at least one of the user's scopes. */
export interface Scopes<App extends AppTypes, Row> {
  /** Gets the row as `supply` gave it, with any fields that the schema leaves out. */
  ofRow(row: Row): readonly string[];
  /** Call `accessChanged` where its result changes. */
  ofUser(user: App["user"], context: { db: Kysely<App["tables"]> }): Awaitable<readonly string[]>;
}

/** A table and its key column, as the database spells them. The column, as text, is the row's key. */
export interface TrackedTable {
  name: string;
  key: string;
}

export interface SupplyOptions<App extends AppTypes, Row> {
  /** Has the bus notice every write to this table, by any program, with no call of `changed`. */
  table?: TrackedTable;
  scopes?: Scopes<App, Row>;
}

export interface SagaContext<App extends AppTypes> extends WorkContext<App> {
  /** Like `defer`, but cancelled when the saga ends. */
  timeout(message: Message<"deferred">, due: Due): void;
}

/** A step returns the saga's new state, which must be JSON, or `null` to end it. */
export interface SagaSteps<App extends AppTypes, State> {
  /** Starts the saga that `key` names. Ignored where that one is running. */
  start<Input>(
    trigger: Trigger<Input>,
    key: (input: Input) => string,
    run: (input: Input, context: SagaContext<App>) => Awaitable<State | null>,
  ): Handler<App>;
  /** Continues the saga that `key` names. Ignored where that one is not running. */
  next<Input>(
    trigger: Trigger<Input>,
    key: (input: Input) => string,
    run: (input: Input, state: State, context: SagaContext<App>) => Awaitable<State | null>,
  ): Handler<App>;
}

export interface Handlers<App extends AppTypes> {
  /** Runs a command inside its batch's transaction. Throw a `Rejection` to say no. Return its `result`, if it declares one. */
  consume<Input, Result = unknown, Given = unknown>(
    command: CommandType<never, Input, Result, Given>,
    run: (input: Input, context: CommandContext<App>) => Awaitable<NoInfer<Answered<Result, Given>>>,
  ): Handler<App>;
  /** Runs a deferred message once, in a transaction of its own. */
  consumeDeferred<Input>(
    message: DeferredType<never, Input>,
    run: (input: Input, context: WorkContext<App>) => unknown,
  ): Handler<App>;
  /** Runs a deferred message outside any transaction, at least once: for outside services. */
  perform<Input>(
    message: DeferredType<never, Input>,
    run: (input: Input, context: PerformContext) => unknown,
  ): Handler<App>;
  /** Answers a query. It stays live on the user's stream, and on whatever `dependsOn` names. */
  answer<Input, Response, Given = unknown, Shared extends boolean = false>(
    query: QueryType<never, Input, Response, Given>,
    run: (input: Input, context: AnswerContext<App, Shared>) => Awaitable<NoInfer<Answered<Response, Given>>>,
    options?: AnswerOptions<Input, App["user"]> & Sharing<Shared>,
  ): Handler<App>;
  /** Loads rows of a collection by key. A key with no row counts as deleted. */
  supply<Row, Given = unknown, Supplied extends Answered<Row, Given> = Answered<Row, Given>>(
    collection: Collection<Row, Given>,
    run: (keys: string[], context: Omit<QueryContext<App>, "user">) => Awaitable<readonly Supplied[]>,
    options?: SupplyOptions<App, NoInfer<Supplied>>,
  ): Handler<App>;
  /** A process with stored state. Each step commits with the message that triggers it. */
  saga<State>(name: string, steps: (on: SagaSteps<App, State>) => Handler<App>[]): Handler<App>[];
}

/** Opaque: pass it to `createServer`. */
export interface Handler<App extends AppTypes = AppTypes> {
  readonly declared: Declaration;
  /** Never set. It makes the compiler refuse a handler that was written for another app's types. */
  readonly app?: App;
}

type UntypedHandler = (...args: unknown[]) => unknown;

/** What a handler holds, with its types erased. */
export type RegisteredHandler = { declared: Declaration; run: UntypedHandler } & (
  | { role: "consume" | "perform" }
  | ({ role: "supply" } & SupplyOptions<AppTypes, unknown>)
  | ({ role: "answer"; shared?: boolean } & AnswerOptions<unknown, unknown>)
  | { role: "start" | "next"; saga: string; key(input: unknown): string }
);

/**
 * Gives the functions that make handlers, typed for one app.
 *
 * @example
 * const { consume, answer } = defineHandlers<{ tables: Tables; user: User; session: undefined }>();
 * const addNote = consume(AddNote, ({ text }, { db, user }) =>
 *   db.insertInto("notes").values({ text, owner: user.id }).execute(),
 * );
 */
export function defineHandlers<App extends AppTypes>(): Handlers<App> {
  const withRole =
    (role: RegisteredHandler["role"]) =>
    (declared: Declaration, run: unknown, options?: object): Handler<App> =>
      ({ ...options, role, declared, run }) as Handler<App>;
  return {
    consume: withRole("consume"),
    consumeDeferred: withRole("consume"),
    perform: withRole("perform"),
    answer: withRole("answer"),
    supply: withRole("supply"),
    saga: (saga, steps) =>
      steps({
        start: (trigger, key, run) => withRole("start")(trigger, run, { saga, key }),
        next: (trigger, key, run) => withRole("next")(trigger, run, { saga, key }),
      }),
  };
}
