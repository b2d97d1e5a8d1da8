// Apart from store.ts, which every page loads, since only an engine needs this.
import { isQuotaError } from "./store.ts";

/** Resolves with `false` where the store is full. */
export async function fits(writing: Promise<unknown>): Promise<boolean> {
  try {
    await writing;
    return true;
  } catch (error) {
    if (isQuotaError(error)) return false;
    throw error;
  }
}
