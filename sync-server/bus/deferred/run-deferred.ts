import { readInput } from "../../../shared/bus/messages/schema.ts";
import type { WireMessage } from "../../../shared/bus/protocol/wire.ts";
import { withDeadline } from "../runtime/deadline.ts";
import { UnknownMessage } from "../runtime/errors.ts";
import { findRoute } from "../runtime/routing.ts";
import { tryUnit } from "../runtime/run-unit.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { resultOfError, type TryResult } from "../runtime/try-result.ts";
import type { WriteTransaction } from "../transactions/write.ts";

export function hasPerformHandler(runtime: Runtime, message: WireMessage): boolean {
  return findRoute(runtime.messageRoutes, "deferred", message)?.handler?.role === "perform";
}

/** Runs a deferred message's consumer and saga steps once, as one unit of work. */
export function consumeDeferred(
  runtime: Runtime,
  transaction: WriteTransaction,
  message: WireMessage,
): Promise<TryResult> {
  return tryUnit(runtime, transaction, async (unit) => {
    const route = findRoute(runtime.messageRoutes, "deferred", message);
    if (!route) throw new UnknownMessage(message);
    await unit.consume(route, readInput(route.declared, message), unit.context);
  });
}

/** Runs a deferred message's `perform` handler once, outside any transaction. */
export async function performDeferred(
  runtime: Runtime,
  id: string,
  message: WireMessage,
): Promise<TryResult> {
  const abort = new AbortController();
  try {
    await withDeadline(runtime.clock, runtime.settings.performTimeoutMs, async () => {
      const route = findRoute(runtime.messageRoutes, "deferred", message);
      if (!route) throw new UnknownMessage(message);
      await route.handler?.run(readInput(route.declared, message), { id, signal: abort.signal });
    });
    return { kind: "accepted" };
  } catch (error) {
    abort.abort(error);
    return resultOfError(error);
  }
}
