import type { Message } from "../../../shared/bus/messages/declarations.ts";
import { readInput } from "../../../shared/bus/messages/schema.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import { randomId } from "../../../shared/bus/random.ts";
import { chunks } from "../storage/tables.ts";
import { DEFERRED } from "../streams/append.ts";
import { collectionStream, topicStream, userStream } from "../streams/heads.ts";
import { RELEASE, ROLL_BACK, SAVEPOINT, type Writing } from "../transactions/transactions.ts";
import type { AppTypes, Due, SessionContext, WorkContext } from "./context.ts";
import { Fence } from "./fence.ts";
import type { Route } from "./routing.ts";
import { type Runtime, withDeadline } from "./runtime.ts";
import { runSagaSteps } from "./sagas.ts";

/** Past this many steps in one unit, sagas are taken to be triggering each other for ever. */
const SAGA_TRIGGERS = 100_000;

/** One session, and all that its handlers send. */
export class Unit {
  readonly context: WorkContext<AppTypes>;
  readonly writing: Writing;
  readonly fence = new Fence();
  readonly #runtime: Runtime;
  readonly #triggers: { route: Route; input: unknown }[] = [];
  #deferred: { message: string; due_at: number; saga: string | null }[] = [];

  constructor(runtime: Runtime, writing: Writing) {
    this.#runtime = runtime;
    this.writing = writing;
    const context: SessionContext<AppTypes> & { session: unknown } = {
      db: this.fence.around(writing.appDb),
      now: writing.now,
      session: undefined,
      sendTo: (user, event) => this.send(userStream(user), event),
      publish: (topic, event) => this.send(topicStream(checkedTopic(topic)), event),
      raise: (event) => this.send(undefined, event),
      refresh: (target) => {
        this.fence.check();
        const to = "user" in target ? userStream(target.user) : topicStream(checkedTopic(target.topic));
        writing.effects.push({ to });
      },
      changed: ({ name }, keys) => {
        this.fence.check();
        const list = [...keys];
        if (list.length) writing.effects.push({ to: collectionStream(name), keys: list });
      },
      defer: (message, due) => this.defer(message, due, null),
    };
    context.session = runtime.session?.open(context);
    this.context = context;
  }

  send(to: string | undefined, message: Message): void {
    const { json, route, input } = this.#encode(message);
    if (to) this.writing.effects.push({ to, name: message.name, event: json });
    if (route?.steps.length) this.#triggers.push({ route, input });
  }

  defer(message: Message, { at, after = 0 }: Due = {}, saga: string | null): void {
    const { json, route } = this.#encode(message);
    if (!route) throw new TypeError(`The deferred message ${message.name} has no handler.`);
    const due_at = Math.ceil(at ?? this.writing.now + after);
    if (!Number.isSafeInteger(due_at))
      throw new TypeError(`${message.name} is due at ${due_at}, not a time.`);
    this.#deferred.push({ message: json, due_at, saga });
    this.writing.effects.push({ to: DEFERRED, name: message.name });
  }

  async cancelTimeouts(saga: string): Promise<void> {
    this.#deferred = this.#deferred.filter((deferred) => deferred.saga !== saga);
    await this.writing.db.deleteFrom("bus_deferred").where("saga", "=", saga).execute();
  }

  /** Runs a message's consumer. Its saga steps follow once every consumer has run. */
  async consume(route: Route, input: unknown, context: WorkContext<AppTypes>): Promise<void> {
    this.fence.check();
    if (route.steps.length) this.#triggers.push({ route, input });
    await route.handler?.run(input, context);
  }

  async finish(): Promise<void> {
    const { session, random } = this.#runtime;
    let handled = 0;
    do {
      for (; handled < this.#triggers.length; handled++) {
        if (handled > SAGA_TRIGGERS) throw new Error("Sagas keep triggering each other, with no end.");
        const { route, input } = this.#triggers[handled] as { route: Route; input: unknown };
        await runSagaSteps(this, route.steps, input);
      }
      if (session?.save) await session.save(this.context.session);
    } while (handled < this.#triggers.length);

    this.fence.check();
    if (this.#deferred.length === 0) return;
    // Messages that are due together run in the order of their ids.
    const base = randomId(random, 3);
    const rows = this.#deferred.map((row, index) => ({
      ...row,
      id: base + index.toString(32).padStart(6, "0"),
      tries: 0,
    }));
    for (const some of chunks(rows)) await this.writing.db.insertInto("bus_deferred").values(some).execute();
  }

  #encode({ name, version, input }: Message): { json: string; route?: Route; input: unknown } {
    this.fence.check();
    const json = JSON.stringify({ name, version, input });
    const route = this.#runtime.routes.get(name);
    // Validating what its reader will get makes a wrong payload fail here, where it can be undone.
    const declared = route?.declared.kind === "collection" ? undefined : route?.declared;
    return { json, route, input: declared && readInput(declared, JSON.parse(json)) };
  }
}

function checkedTopic(name: string): string {
  if (name.length > 0 && name.length <= LIMITS.nameLength) return name;
  throw new TypeError(`A topic's name has 1 to ${LIMITS.nameLength} characters.`);
}

/** Runs `work` as one unit. A throw leaves it to the caller to roll back. */
export async function runUnit<T>(
  runtime: Runtime,
  writing: Writing,
  work: (unit: Unit) => T | Promise<T>,
  timeoutMs?: number,
): Promise<T> {
  const unit = new Unit(runtime, writing);
  const whole = async (): Promise<T> => {
    const result = await work(unit);
    await unit.finish();
    return result;
  };
  try {
    return await (timeoutMs ? withDeadline(runtime.clock, timeoutMs, whole) : whole());
  } finally {
    unit.fence.closed = true;
  }
}

/**
 * Runs `work` as one unit under a savepoint. Where it throws, nothing of it stays, and the error is
 * returned. Only the database's own trouble is thrown, since that is no fault of the work.
 */
export async function tryUnit(
  runtime: Runtime,
  writing: Writing,
  work: (unit: Unit) => Promise<void>,
): Promise<{ error: unknown } | undefined> {
  const { db, effects } = writing;
  const kept = effects.length;
  await db.executeQuery(SAVEPOINT);
  try {
    await runUnit(runtime, writing, work, runtime.settings.handlerTimeoutMs);
    await db.executeQuery(RELEASE);
    return undefined;
  } catch (error) {
    const fault = runtime.transactions.dialect.faultOf(error);
    if (fault === "conflict" || fault === "unavailable") throw error;
    effects.length = kept;
    await db.executeQuery(ROLL_BACK);
    await db.executeQuery(RELEASE);
    return { error };
  }
}
