/**
 * Resolves once every earlier holder of any of these keys has released it. Gives the function that releases.
 */
export type KeyedLock = (keys: readonly string[]) => Promise<() => void>;

/** A first-come, first-served lock within this process. */
export function createKeyedLock(): KeyedLock {
  const lastInLine = new Map<string, Promise<void>>();

  return async (keys) => {
    let release = (): void => {};
    const released = new Promise<void>((resolve) => {
      release = resolve;
    });
    // Queueing for all the keys in one step keeps two callers from each waiting for the other.
    const ahead = keys.map((key) => lastInLine.get(key));
    for (const key of keys) lastInLine.set(key, released);
    await Promise.all(ahead);
    return () => {
      for (const key of keys) if (lastInLine.get(key) === released) lastInLine.delete(key);
      release();
    };
  };
}
