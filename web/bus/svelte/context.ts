import { getContext, onMount, setContext } from "svelte";
import { type Readable, writable } from "svelte/store";
import type { Client } from "../client/types.ts";

interface BusContext {
  client: Client;
  /** Whether the component that called `setClient` has mounted. Until it has, the page may still be hydrating. */
  isMounted: Readable<boolean>;
}

const BUS = Symbol("the bus's client");

/**
 * Gives the client to this component and those below it. Call it in the component's script.
 *
 * @example
 * setClient(createClient({ messages }));
 */
export function setClient(client: Client): void {
  const isMounted = writable(false);
  onMount(() => isMounted.set(true));
  setContext<BusContext>(BUS, { client, isMounted });
}

export function useBusContext(): BusContext {
  const context = getContext<BusContext | undefined>(BUS);
  if (context) return context;
  throw new Error("The bus's stores need a setClient(client) in this component, or in one above it.");
}

/**
 * The client, for what the stores do not cover.
 *
 * @example
 * const client = useClient();
 */
export function useClient(): Client {
  return useBusContext().client;
}
