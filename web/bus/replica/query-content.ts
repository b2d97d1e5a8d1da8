// A query's response comes whole, as a patch against the stored one, or as the word that it is the same.
import { applyPatch, checksumOf, responseText } from "../../../shared/bus/protocol/patch.ts";
import type { WireResponse } from "../../../shared/bus/protocol/wire.ts";
import { type CacheEntry, writeEntry } from "../storage/cache-entries.ts";
import type { Writer } from "../storage/store.ts";

/**
 * Writes a response's text, and gives its length and checksum. Gives `undefined`, and leaves the stored text as it
 * is, where the response builds on one that the device lacks.
 */
export async function storeQueryContent(
  writer: Writer,
  response: WireResponse,
  old: CacheEntry | undefined,
): Promise<{ length: number; checksum: number } | undefined> {
  const { key, hash, same, patch } = response;
  if (!same && !patch) {
    const text = responseText(response);
    writer.put("data", key, text);
    return { length: text.length, checksum: checksumOf(text) };
  }

  // A patch's result may be stored already, where a send and a poll were both answered against one base.
  const isStored = old?.hash === hash;
  if (!old?.hash || !(isStored || old.hash === patch?.base)) return undefined;
  const stored = await writer.get("data", key);
  if (typeof stored === "string") {
    if (isStored && checksumOf(stored) === old.checksum)
      return { length: stored.length, checksum: old.checksum };
    const patched = !isStored && patch && applyPatch(stored, patch);
    if (patched) {
      writer.put("data", key, patched);
      return { length: patched.length, checksum: patch.checksum };
    }
  }
  // The stored text is not what its hash names. Asked with no hash, the server sends the whole.
  writeEntry(writer, { ...old, hash: undefined });
  return undefined;
}
