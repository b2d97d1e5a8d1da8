// Apart from clock.ts, which every page loads, since only an engine and the server need this.

/**
 * How long to wait after this many failures in a row. The longest wait doubles from `firstMs` up to `maxMs`.
 * `jitter`, from 0 to 1, picks a wait between half of it and all, so that clients do not retry in step.
 */
export function backoff(failures: number, firstMs: number, maxMs: number, jitter: number): number {
  const longest = Math.min(maxMs, firstMs * 2 ** (failures - 1));
  return (longest * (1 + jitter)) / 2;
}
