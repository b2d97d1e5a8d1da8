import { getContext, setContext } from "svelte";
import type { Client } from "../client/types.ts";

const CLIENT = Symbol("the bus's client");

/**
 * Gives the client to this component and those below it. Call it in the component's script.
 *
 * @example
 * setClient(createClient({ messages }));
 */
export function setClient(client: Client): void {
  setContext(CLIENT, client);
}

/**
 * The client, for what the stores do not cover.
 *
 * @example
 * const client = useClient();
 */
export function useClient(): Client {
  const client = getContext<Client | undefined>(CLIENT);
  if (client) return client;
  throw new Error("The bus's stores need a setClient(client) in this component, or in one above it.");
}
