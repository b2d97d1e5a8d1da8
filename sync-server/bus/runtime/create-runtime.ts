import { type Clock, systemClock } from "../../../shared/bus/clock.ts";
import { secureRandom } from "../../../shared/bus/random.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import { createResponseMemory } from "../responses/memory.ts";
import { type Effect, streamsMovedBy } from "../streams/effects.ts";
import { createWaiters } from "../streams/waiters.ts";
import { createTransactions } from "../transactions/transactions.ts";
import type { FollowWrites } from "../transactions/write.ts";
import { suppliedCollections } from "./collections.ts";
import type { AppTypes } from "./context.ts";
import { createCrashGuard } from "./crash-guard.ts";
import { inTime } from "./deadline.ts";
import { defaultAuthorize } from "./default-access.ts";
import { guardHooks } from "./hooks.ts";
import { DEFAULT_FILE_LIMITS, DEFAULT_SETTINGS, type ServerOptions } from "./options.ts";
import { buildMessageRoutes } from "./routing.ts";
import type { Runtime } from "./runtime.ts";

// Node's `setTimeout` waits at least a millisecond, which every grouped call would pay.
const nodeClock: Clock = {
  now: systemClock.now,
  after(ms, action) {
    if (ms > 0) return systemClock.after(ms, action);
    const immediate = setImmediate(action);
    return () => clearImmediate(immediate);
  },
};

function readSettings<T extends object>(group: "settings" | "files", defaults: T, given: Partial<T> = {}): T {
  const settings = { ...defaults } as Record<string, unknown>;
  for (const [name, value] of Object.entries(given) as [string, number | undefined][]) {
    if (!(name in settings))
      throw new TypeError(`The bus has no setting named ${group === "files" ? "files." : ""}${name}.`);
    if (value === undefined) continue;
    if (!(Number.isFinite(value) && value > 0))
      throw new TypeError(`${group}.${name} must be a number above 0.`);
    settings[name] = value;
  }
  return settings as T;
}

/** What the runtime calls in the parts that are built on it. */
interface Callbacks {
  /** Follows a commit that defers. */
  onDeferred(): void;
  followWrites: FollowWrites;
}

/** Checks the options, and makes what every part of the server shares. */
export function createRuntime(
  options: ServerOptions<AppTypes>,
  sizes: Sizes,
  { onDeferred, followWrites }: Callbacks,
): Runtime {
  const { clock = nodeClock, random = secureRandom, session, loadUser, wakeups } = options;
  const hooks = guardHooks(options.hooks);
  const settings = readSettings("settings", DEFAULT_SETTINGS, options.settings);
  const { mayRead = () => false, ...givenFileLimits } = options.files ?? {};
  const { handlerTimeoutMs } = settings;
  // A wait for a lock must end before the handler's deadline, or it would be taken for the handler's fault.
  // A statement is cut off just after it, so that the error is the handler's timeout.
  const timeouts = { lockMs: Math.min(handlerTimeoutMs / 2, 60_000), statementMs: handlerTimeoutMs + 1000 };
  const messageRoutes = buildMessageRoutes(options.messages, options.handlers);
  const collections = suppliedCollections(messageRoutes);
  const { authorize = defaultAuthorize(collections) } = options;
  const outsideTransaction = { db: options.db };
  const waiters = createWaiters(clock);

  function onCommit(effects: readonly Effect[]): void {
    const moved = streamsMovedBy(effects);
    if (effects.some(({ kind }) => kind === "deferred" || kind === "came-due")) onDeferred();
    waiters.wake(moved);
    for (const effect of effects) {
      if (effect.kind === "event") hooks.onSend?.({ name: effect.name, to: effect.stream });
      if (effect.kind === "deferred") hooks.onSend?.({ name: effect.name, to: "deferred" });
    }
    try {
      if (moved.size) wakeups?.announce([...moved]);
    } catch (error) {
      hooks.onError(error, { during: "wake-up" });
    }
  }

  const transactions = createTransactions(options.db, { clock, random, timeouts, followWrites, onCommit });
  return {
    messageRoutes,
    collections,
    settings,
    fileLimits: readSettings("files", DEFAULT_FILE_LIMITS, givenFileLimits),
    sizes,
    transactions,
    crashGuard: createCrashGuard({ transactions, clock, hooks, settings }),
    authorizeCommand: authorize,
    authorize: (user, access) => inTime(clock, handlerTimeoutMs, authorize(user, access, outsideTransaction)),
    async mayRead(user, id) {
      const answer = await inTime(clock, handlerTimeoutMs, mayRead(user, id, outsideTransaction));
      // In plain JavaScript, a query's empty result would let everyone in.
      if (Array.isArray(answer))
        throw new TypeError("mayRead must give true or false, and not a list of rows.");
      return answer;
    },
    waiters,
    responseMemory: createResponseMemory(sizes, clock),
    hooks,
    clock,
    random,
    session,
    loadUser,
  };
}
