import { Rejection } from "../../../shared/bus/errors.ts";
import { listedNames } from "../../../shared/bus/messages/listed-names.ts";
import type { FileInfo } from "../../../shared/bus/protocol/files.ts";
import type { WireBatch } from "../../../shared/bus/protocol/wire.ts";
import { permitFile } from "../files/permit.ts";
import type { AppTypes, CommandContext } from "../runtime/context.ts";
import { UnknownMessage } from "../runtime/errors.ts";
import type { Access } from "../runtime/options.ts";
import { FORBIDDEN, readInputOrReject } from "../runtime/refusals.ts";
import { findRoute } from "../runtime/routing.ts";
import { tryUnit } from "../runtime/run-unit.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import type { TryResult } from "../runtime/try-result.ts";
import { clientStream } from "../streams/names.ts";
import type { WriteTransaction } from "../transactions/write.ts";
import { Results } from "./results.ts";

/** A batch with its sender. Its `sentAt` is by the server's clock. */
export interface Delivery {
  client: string;
  user: User;
  batch: WireBatch;
}

/** A try that gave no outcome. Another try cannot help an `unrunnable` batch, so it gets none. */
export type BatchFailure = { kind: "threw"; error: unknown } | { kind: "unrunnable"; error: unknown };

/** Runs a batch's commands once, as one unit of work. */
export async function runBatch(
  runtime: Runtime,
  transaction: WriteTransaction,
  { client, user, batch }: Delivery,
): Promise<TryResult | BatchFailure> {
  const commands = batch.commands.map((message) => ({
    message,
    route: findRoute(runtime.messageRoutes, "command", message),
  }));
  const results = new Results();
  const result = await tryUnit(runtime, transaction, async (unit) => {
    const files = new Map<string, FileInfo>();
    const context: CommandContext<AppTypes> = {
      user,
      batchId: batch.id,
      client,
      sentAt: Math.min(batch.sentAt, transaction.now),
      meta: batch.meta ?? {},
      files,
      reply: (event) => unit.send(clientStream(client), event),
      // V8 is several times slower where fields follow a spread.
      ...unit.context,
    };
    for (const { message, route } of commands) {
      if (!route) throw new UnknownMessage(message);
      const input = readInputOrReject(route.declared, message);
      const access: Access = { kind: "command", name: message.name, input };
      if (!(await runtime.authorizeCommand(user, access, { db: context.db }))) {
        throw new Rejection(FORBIDDEN.reason, FORBIDDEN.code);
      }
      for (const id of listedNames(route.declared, "files", input)) {
        const named = message.files?.find((file) => file.id === id);
        files.set(id, await permitFile(runtime, unit, { client, user }, named));
      }
      results.add(route.declared, await unit.consume(route, input, context));
    }
  });
  if (result.kind === "accepted") return { kind: "accepted", withResults: results.toOutcome() };
  if (result.kind === "threw" && commands.some(({ route }) => !route)) {
    return { kind: "unrunnable", error: result.error };
  }
  return result;
}
