import type { Message } from "../../../shared/bus/messages/declarations.ts";
import { readInput } from "../../../shared/bus/messages/schema.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import { randomId } from "../../../shared/bus/random.ts";
import { chunks } from "../storage/chunks.ts";
import { refreshOf } from "../streams/effects.ts";
import { collectionStream, topicStream, userStream } from "../streams/names.ts";
import { RELEASE, ROLL_BACK, SAVEPOINT } from "../transactions/savepoint.ts";
import type { WriteTransaction } from "../transactions/write.ts";
import type { AppTypes, Due, SessionContext, WorkContext } from "./context.ts";
import { Fence } from "./fence.ts";
import type { MessageRoute } from "./routing.ts";
import { type Runtime, withDeadline } from "./runtime.ts";
import { runSagaSteps } from "./sagas.ts";

/** Past this many steps in one unit, sagas are taken to be triggering each other for ever. */
const SAGA_TRIGGERS = 100_000;

/** One session, and all that its handlers send. */
export class UnitOfWork {
  readonly context: WorkContext<AppTypes>;
  readonly transaction: WriteTransaction;
  readonly fence = new Fence();
  readonly #runtime: Runtime;
  readonly #triggers: { route: MessageRoute; input: unknown }[] = [];
  #deferred: { message: string; due_at: number; saga: string | null }[] = [];

  constructor(runtime: Runtime, transaction: WriteTransaction) {
    this.#runtime = runtime;
    this.transaction = transaction;
    const context: SessionContext<AppTypes> & { session: unknown } = {
      db: this.fence.around(transaction.appDb),
      now: transaction.now,
      session: undefined,
      sendTo: (user, event) => this.send(userStream(user), event),
      publish: (topic, event) => this.send(topicStream(checkedTopic(topic)), event),
      raise: (event) => this.send(undefined, event),
      refresh: (target) => {
        this.fence.check();
        const stream = "user" in target ? userStream(target.user) : topicStream(checkedTopic(target.topic));
        transaction.effects.push(refreshOf(stream));
      },
      changed: ({ name }, keys) => {
        this.fence.check();
        const list = [...keys];
        if (list.length)
          transaction.effects.push({ kind: "changed-rows", stream: collectionStream(name), keys: list });
      },
      defer: (message, due) => this.defer(message, due, null),
    };
    context.session = runtime.session?.open(context);
    this.context = context;
  }

  send(stream: string | undefined, message: Message): void {
    const { json, route, input } = this.#encode(message);
    if (stream) this.transaction.effects.push({ kind: "event", stream, name: message.name, json });
    if (route?.steps.length) this.#triggers.push({ route, input });
  }

  defer(message: Message, { at, after = 0 }: Due = {}, saga: string | null): void {
    const { json, route } = this.#encode(message);
    if (!route) throw new TypeError(`The deferred message ${message.name} has no handler.`);
    const due_at = Math.ceil(at ?? this.transaction.now + after);
    if (!Number.isSafeInteger(due_at))
      throw new TypeError(`${message.name} is due at ${due_at}, not a time.`);
    this.#deferred.push({ message: json, due_at, saga });
    this.transaction.effects.push({ kind: "deferred", name: message.name });
  }

  async cancelTimeouts(saga: string): Promise<void> {
    this.#deferred = this.#deferred.filter((deferred) => deferred.saga !== saga);
    await this.transaction.db.deleteFrom("bus_deferred").where("saga", "=", saga).execute();
  }

  /** Runs a message's consumer. Its saga steps follow once every consumer has run. */
  async consume(route: MessageRoute, input: unknown, context: WorkContext<AppTypes>): Promise<void> {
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
        const { route, input } = this.#triggers[handled] as { route: MessageRoute; input: unknown };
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
    for (const some of chunks(rows))
      await this.transaction.db.insertInto("bus_deferred").values(some).execute();
  }

  #encode({ name, version, input }: Message): { json: string; route?: MessageRoute; input: unknown } {
    this.fence.check();
    const json = JSON.stringify({ name, version, input });
    const route = this.#runtime.messageRoutes.get(name);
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
  transaction: WriteTransaction,
  work: (unit: UnitOfWork) => T | Promise<T>,
  timeoutMs?: number,
): Promise<T> {
  const unit = new UnitOfWork(runtime, transaction);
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
  transaction: WriteTransaction,
  work: (unit: UnitOfWork) => Promise<void>,
): Promise<{ error: unknown } | undefined> {
  const { db, effects } = transaction;
  const kept = effects.length;
  await db.executeQuery(SAVEPOINT);
  try {
    await runUnit(runtime, transaction, work, runtime.settings.handlerTimeoutMs);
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
