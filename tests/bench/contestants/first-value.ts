import type { Live } from "../../../web/bus/client/index.ts";

/** Resolves with the first value for which `holds` is true. */
export function firstValue<T>(live: Live<T>, holds: (value: T) => unknown): Promise<T> {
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
