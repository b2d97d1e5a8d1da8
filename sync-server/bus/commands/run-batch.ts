import { InvalidMessage, Rejection } from "../../../shared/bus/errors.ts";
import { readInput } from "../../../shared/bus/messages/schema.ts";
import type { Outcome, WireBatch, WireMessage } from "../../../shared/bus/protocol/wire.ts";
import type { AppTypes, CommandContext } from "../runtime/context.ts";
import { findRoute } from "../runtime/routing.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import { tryUnit } from "../runtime/unit-of-work.ts";
import { clientStream } from "../streams/names.ts";
import type { WriteTransaction } from "../transactions/write.ts";
import { ACCEPTED } from "./receipts.ts";

/** A batch with its sender. Its `sentAt` is by the server's clock. */
export interface Delivery {
  client: string;
  user: User;
  batch: WireBatch;
}

/** A try that gave no outcome. Another try cannot help a `hopeless` one. */
export interface Thrown {
  error: unknown;
  hopeless?: true;
}

export const FORBIDDEN = { code: "forbidden", reason: "You are not allowed to do this." };

export function unknownMessage({ name, version = 1 }: WireMessage): Error {
  return new Error(`This server does not know version ${version} of the message ${JSON.stringify(name)}.`);
}

/** Reads a client's input. An input that does not fit is the sender's mistake, not the server's. */
export function readOrReject(declared: Parameters<typeof readInput>[0], message: WireMessage): unknown {
  try {
    return readInput(declared, message);
  } catch (error) {
    throw error instanceof InvalidMessage ? new Rejection(error.message, "invalid") : error;
  }
}

/** Runs a batch's commands once, as one unit. */
export async function runBatch(
  runtime: Runtime,
  transaction: WriteTransaction,
  { client, user, batch }: Delivery,
): Promise<Outcome | Thrown> {
  const commands = batch.commands.map((message) => ({
    message,
    route: findRoute(runtime.messageRoutes, "command", message),
  }));
  const thrown = await tryUnit(runtime, transaction, async (unit) => {
    const context: CommandContext<AppTypes> = {
      user,
      batchId: batch.id,
      client,
      sentAt: Math.min(batch.sentAt, transaction.now),
      meta: batch.meta ?? {},
      reply: (event) => unit.send(clientStream(client), event),
      // V8 is several times slower where fields follow a spread.
      ...unit.context,
    };
    for (const { message, route } of commands) {
      if (!route) throw unknownMessage(message);
      const input = readOrReject(route.declared, message);
      if (!(await runtime.authorize(user, { kind: "command", name: message.name, input }))) {
        throw new Rejection(FORBIDDEN.reason, FORBIDDEN.code);
      }
      await unit.consume(route, input, context);
    }
  });
  if (!thrown) return ACCEPTED;
  const { error } = thrown;
  if (error instanceof Rejection) return { status: "rejected", code: error.code, reason: error.message };
  return commands.every(({ route }) => route) ? { error } : { error, hopeless: true };
}
