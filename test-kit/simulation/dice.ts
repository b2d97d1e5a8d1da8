/** Choices that follow from a seed. */
export interface Dice {
  /** Uniform in [0, 1). */
  random(): number;
  /** A whole number from 0 up to, but without, `limit`. */
  below(limit: number): number;
  chance(probability: number): boolean;
  /** `undefined` where there is nothing to pick. */
  pick<T>(items: readonly [T, ...T[]]): T;
  pick<T>(items: Iterable<T>): T | undefined;
}

// A counter through an integer hash, so that neighbouring seeds share nothing.
function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

export function createDice(seed: number): Dice {
  const salt = scramble(seed + 1);
  let count = 0;
  const random = (): number => scramble(scramble(++count) ^ salt) / 2 ** 32;
  const below = (limit: number): number => Math.floor(random() * limit);
  return {
    random,
    below,
    chance: (probability) => probability > 0 && random() < probability,
    pick<T>(items: Iterable<T>): T {
      const all = [...items];
      return all[below(all.length)] as T;
    },
  };
}
