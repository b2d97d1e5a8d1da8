/** Uniform numbers in [0, 1), injected so that a simulation can replay them. */
export type Random = () => number;

// Random bytes are fetched in bulk, since each call for them is slow.
const pool = new Uint32Array(1024);
let unusedInPool = 0;

// `getRandomValues` exists on plain HTTP too, where `randomUUID` does not.
export const secureRandom: Random = () => {
  if (unusedInPool === 0) unusedInPool = crypto.getRandomValues(pool).length;
  return (pool[--unusedInPool] as number) / 2 ** 32;
};

/** An id of six characters for each part. A part carries 30 random bits. */
export function randomId(random: Random, parts = 4): string {
  let id = "";
  while (id.length < parts * 6) {
    id += Math.floor(random() * 2 ** 30)
      .toString(32)
      .padStart(6, "0");
  }
  return id;
}
