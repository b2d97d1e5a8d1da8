import { type Client, createClient, type Live } from "../../../web/bus/client/index.ts";
import * as messages from "../apps/job-messages.ts";
import { userId } from "./contestant.ts";

export const client: Client = createClient({ messages });

export const signIn = (): Promise<void> => client.setUser(userId());

/** Resolves with the first value for which `holds` is true. */
export function firstValue<T>(live: Live<T>, holds: (value: T) => boolean): Promise<T> {
  return new Promise((resolve) => {
    const check = (): void => {
      if (!holds(live.get())) return;
      stop();
      resolve(live.get());
    };
    const stop = live.subscribe(check);
    check();
  });
}
