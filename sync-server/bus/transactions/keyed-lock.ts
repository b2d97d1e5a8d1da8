/** Resolves, with the function that ends the turn, once each earlier turn that shares a key has ended. */
export type TakeTurn = (keys: readonly string[]) => Promise<() => void>;

export function createTurns(): TakeTurn {
  const latest = new Map<string, Promise<void>>();

  return async (keys) => {
    let end = (): void => {};
    const turn = new Promise<void>((resolve) => {
      end = resolve;
    });
    // Joining every line in one step keeps two turns from waiting for each other.
    const ahead = keys.map((key) => latest.get(key));
    for (const key of keys) latest.set(key, turn);
    await Promise.all(ahead);
    return () => {
      for (const key of keys) if (latest.get(key) === turn) latest.delete(key);
      end();
    };
  };
}
