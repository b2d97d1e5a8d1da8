import { Rejection } from "../../../shared/bus/errors.ts";
import { readInput } from "../../../shared/bus/messages/schema.ts";
import type { WireMessage } from "../../../shared/bus/protocol/wire.ts";
import { type Thrown, unknownMessage } from "../commands/run-batch.ts";
import { findRoute } from "../runtime/routing.ts";
import { type Runtime, withDeadline } from "../runtime/runtime.ts";
import { tryUnit } from "../runtime/unit-of-work.ts";
import type { WriteTransaction } from "../transactions/write.ts";

export function isPerformed(runtime: Runtime, message: WireMessage): boolean {
  return findRoute(runtime.messageRoutes, "deferred", message)?.handler?.role === "perform";
}

/** A rule said no. That is an answer, so the message is not tried again. */
export function isFinal(thrown: Thrown | undefined): boolean {
  return !thrown || thrown.error instanceof Rejection;
}

/** Runs a deferred message's consumer and saga steps once, as one unit. */
export function consumeDeferred(
  runtime: Runtime,
  transaction: WriteTransaction,
  message: WireMessage,
): Promise<Thrown | undefined> {
  return tryUnit(runtime, transaction, async (unit) => {
    const route = findRoute(runtime.messageRoutes, "deferred", message);
    if (!route) throw unknownMessage(message);
    await unit.consume(route, readInput(route.declared, message), unit.context);
  });
}

/** Runs a deferred message's `perform` handler once, outside any transaction. */
export async function performDeferred(
  runtime: Runtime,
  id: string,
  message: WireMessage,
): Promise<Thrown | undefined> {
  const abort = new AbortController();
  try {
    await withDeadline(runtime.clock, runtime.settings.performTimeoutMs, async () => {
      const route = findRoute(runtime.messageRoutes, "deferred", message);
      if (!route) throw unknownMessage(message);
      await route.handler?.run(readInput(route.declared, message), { id, signal: abort.signal });
    });
    return undefined;
  } catch (error) {
    abort.abort(error);
    return { error };
  }
}
