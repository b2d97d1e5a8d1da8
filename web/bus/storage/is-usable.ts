// Apart from store.ts, which every page loads, since only an engine needs this.
import type { DebugLog } from "../debug-log.ts";
import type { Store } from "./store.ts";

/** False once a newer version of the app has upgraded the store. An engine must then leave the work to another. */
export async function isUsable(store: Store, log: DebugLog): Promise<boolean> {
  try {
    return await store.read(async () => true);
  } catch (error) {
    log("This engine cannot use the store.", error);
    return false;
  }
}
