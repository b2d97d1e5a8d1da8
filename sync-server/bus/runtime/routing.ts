import type { Declaration } from "../../../shared/bus/messages/declarations.ts";
import { indexByName, type Messages } from "../../../shared/bus/messages/registry.ts";
import type { Handler, RegisteredHandler } from "./handlers.ts";

export type SagaStep = Extract<RegisteredHandler, { saga: string }>;

/** All that the server does with one message. */
export interface MessageRoute {
  readonly declared: Declaration;
  handler?: Exclude<RegisteredHandler, SagaStep>;
  readonly sagaSteps: SagaStep[];
}

export type MessageRoutes = ReadonlyMap<string, MessageRoute>;

/** The function that makes each kind of handler, for the message about a missing one. */
const HANDLER_MAKERS = {
  command: "consume",
  query: "answer",
  collection: "supply",
  deferred: "consumeDeferred",
};

/** Matches handlers to messages, and throws if one is missing, or a message has two. */
export function buildMessageRoutes(
  messages: Messages,
  handlers: readonly (Handler | readonly Handler[])[],
): MessageRoutes {
  const registered = handlers.flat() as RegisteredHandler[];
  const declarations = [...indexByName(messages).values(), ...registered.map(({ declared }) => declared)];
  const routes = new Map<string, MessageRoute>();
  for (const [name, declared] of indexByName(declarations)) routes.set(name, { declared, sagaSteps: [] });

  for (const handler of registered) {
    const route = routes.get(handler.declared.name) as MessageRoute;
    if ("saga" in handler) route.sagaSteps.push(handler);
    else if (route.handler) throw new TypeError(`${handler.declared.name} has two handlers. Remove one.`);
    else route.handler = handler;
  }

  const problems = [...routes].flatMap(([name, { declared, handler, sagaSteps }]) => {
    if (handler?.role === "perform" && sagaSteps.length) {
      return `${name} is performed outside a transaction, so it cannot also drive a saga.`;
    }
    if (declared.kind === "event" || handler || sagaSteps.length) return [];
    return `The ${declared.kind} ${name} has no handler: add ${HANDLER_MAKERS[declared.kind]}(${name}, …) to "handlers".`;
  });
  if (problems.length) throw new TypeError(problems.join("\n"));
  return routes;
}

/**
 * Gives `undefined` for an unknown name, another kind of message, or a version newer than this server knows.
 */
export function findRoute<Kind extends Declaration["kind"]>(
  routes: MessageRoutes,
  kind: Kind,
  { name, version = 1 }: { name: string; version?: number },
): (MessageRoute & { declared: Extract<Declaration, { kind: Kind }> }) | undefined {
  const route = routes.get(name);
  if (route?.declared.kind !== kind) return undefined;
  const newest = "upgrades" in route.declared ? route.declared.upgrades.length + 1 : 1;
  return version <= newest ? (route as never) : undefined;
}
