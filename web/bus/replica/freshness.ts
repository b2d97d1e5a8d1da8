// Notes on cached responses whose content stays as it is.
import type { Watched } from "../../../shared/bus/protocol/wire.ts";
import { readEntry, writeEntry } from "../storage/cache-entries.ts";
import type { StoredBatch } from "../storage/format.ts";
import type { Writer } from "../storage/store.ts";

/**
 * The server was asked about these responses and sent no new ones, so nothing that they depend on had changed by
 * this time. Their answers did not run again, so their age stands.
 */
export async function confirmUnchanged(writer: Writer, unchanged: Watched[], at: number): Promise<void> {
  await Promise.all(
    unchanged.map(async ({ key, cursor }) => {
      const entry = await readEntry(writer, key);
      if (!entry || entry.cursor !== cursor || entry.error) return;
      writeEntry(writer, { ...entry, asOf: at, answeredAt: entry.answeredAt ?? entry.asOf });
    }),
  );
}

/** Has the tabs keep the predictions of accepted batches, on the responses that do not include them yet. */
export async function markUnreflected(
  writer: Writer,
  accepted: StoredBatch[],
  settled: number,
): Promise<void> {
  const firstAffecting = new Map<string, number>();
  for (const { affects, sequence } of accepted) {
    for (const { key } of affects) if (!firstAffecting.has(key)) firstAffecting.set(key, sequence);
  }
  await Promise.all(
    [...firstAffecting].map(async ([key, sequence]) => {
      const entry = await readEntry(writer, key);
      if (!entry || entry.lastIncludedSequence >= settled) return;
      const marked = entry.firstUnreflectedSequence ?? Number.POSITIVE_INFINITY;
      if (sequence < marked) writeEntry(writer, { ...entry, firstUnreflectedSequence: sequence });
    }),
  );
}
