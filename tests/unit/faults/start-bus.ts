import { onTestFinished } from "vitest";
import { defineHandlers } from "../../../sync-server/bus/index.ts";
import { createTestBus } from "../../../test-kit/index.ts";

export const { answer, consume, consumeDeferred, saga, supply } = defineHandlers();

/** Real clients and a real server on this database, with Ann's phone. `errors` gets what `onError` is told. */
export async function startBus(database, handlers, options = {}) {
  const errors: Error[] = [];
  const bus = await createTestBus({
    db: await database.open(),
    messages: [...new Set(handlers.flat().map(({ declared }) => declared)), ...(options.events ?? [])],
    handlers,
    authorize: () => true,
    hooks: { onError: (error) => errors.push(error) },
    ...options,
  });
  onTestFinished(() => bus.close());
  return { bus, errors, phone: await bus.addDevice(options.user ?? { id: "ann" }) };
}

export const messagesOf = (errors: Error[]): string => errors.map(({ message }) => message).join("\n");
