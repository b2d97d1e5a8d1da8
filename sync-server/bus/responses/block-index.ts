// Finds where a stretch of text occurs in a base, by a rolling hash, as rsync does.

/** In characters. A shorter stretch costs more to name than to send. */
export const BLOCK = 16;

const MULTIPLIER = 0x01000193;
/** What the character that leaves a block has been multiplied by. */
const LEAVING_WEIGHT = Array.from({ length: BLOCK }).reduce<number>(
  (power) => Math.imul(power, MULTIPLIER),
  1,
);

export function hashBlock(text: string, start: number): number {
  let hash = 0;
  for (let at = start; at < start + BLOCK; at++)
    hash = (Math.imul(hash, MULTIPLIER) + text.charCodeAt(at)) | 0;
  return hash;
}

/** Gives the hash of the block at `start + 1`, from that of the block at `start`. */
export function rollHash(hash: number, text: string, start: number): number {
  const leaving = Math.imul(text.charCodeAt(start), LEAVING_WEIGHT);
  return (Math.imul(hash, MULTIPLIER) - leaving + text.charCodeAt(start + BLOCK)) | 0;
}

const NONE: readonly number[] = [];

/**
 * Gives the function that lists where a block with some hash may start in the base. Rows repeat their field
 * names thousands of times, so it gives only the three places nearest to `expected`.
 */
export function indexBlocks(base: string): (hash: number, expected: number) => readonly number[] {
  const count = Math.floor(base.length / BLOCK);
  const bits = 34 - Math.clz32(count);
  const bucketOf = (hash: number): number => Math.imul(hash, 0x9e3779b1) >>> (32 - bits);
  const buckets = new Int32Array(count);
  for (let block = 0; block < count; block++) buckets[block] = bucketOf(hashBlock(base, block * BLOCK));

  // A counting sort. Bucket `b` has the `starts` from `bounds[b]` up to `bounds[b + 1]`, in rising order.
  const bounds = new Int32Array(2 ** bits + 1);
  const starts = new Int32Array(count);
  const boundOf = (bucket: number): number => bounds[bucket] as number;
  for (const bucket of buckets) bounds[bucket] = boundOf(bucket) + 1;
  for (let bucket = 1; bucket < bounds.length; bucket++)
    bounds[bucket] = boundOf(bucket) + boundOf(bucket - 1);
  for (let block = count - 1; block >= 0; block--) {
    const bucket = buckets[block] as number;
    bounds[bucket] = boundOf(bucket) - 1;
    starts[boundOf(bucket)] = block * BLOCK;
  }

  return (hash, expected) => {
    const bucket = bucketOf(hash);
    const first = boundOf(bucket);
    const end = boundOf(bucket + 1);
    if (first === end) return NONE;
    let low = first;
    let high = end;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((starts[middle] as number) < expected) low = middle + 1;
      else high = middle;
    }
    const nearest: number[] = [];
    for (let at = Math.max(first, low - 1); at < Math.min(end, low + 2); at++)
      nearest.push(starts[at] as number);
    return nearest;
  };
}
