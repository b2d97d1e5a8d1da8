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
  /** Runs a command inside its batch's transaction. Throw a `Rejection` to say no. */
  consume<Input>(
    command: CommandType<never, Input>,
    run: (input: Input, context: CommandContext<App>) => unknown,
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
  answer<Input, Response, Given = unknown>(
    query: QueryType<never, Input, Response, Given>,
    run: (input: Input, context: QueryContext<App>) => Awaitable<NoInfer<Answered<Response, Given>>>,
    options?: {
      dependsOn?: readonly Dependency[] | ((input: Input, user: App["user"]) => readonly Dependency[]);
    },
  ): Handler<App>;
  /** Loads rows of a collection by key. A key with no row counts as deleted. */
  supply<Row, Given = unknown>(
    collection: Collection<Row, Given>,
    run: (
      keys: string[],
      context: Omit<QueryContext<App>, "user">,
    ) => Awaitable<readonly NoInfer<Answered<Row, Given>>[]>,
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
  | { role: "consume" | "perform" | "supply" }
  | { role: "answer"; dependsOn?: readonly Dependency[] | ((input: unknown, user: unknown) => Dependency[]) }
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
