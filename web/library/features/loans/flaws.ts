import type { Message } from "../../../../shared/bus/index.ts";
import { type CopyState, SetCopyState } from "../../../../shared/library/copies.ts";
import { COPY_STATE_WORDING } from "../catalogue/copy-states.ts";
import type { Records } from "../staff/records.ts";

/** Why a copy that is in the volunteer's hand is out of circulation. Such a copy is plainly not lost. */
export interface Flaw {
  state: Exclude<CopyState, "lost">;
  note: string | undefined;
}

export const FOUND = "It was marked as lost, and is now found.";

export function flawOf(records: Records, barcode: string): Flaw | undefined {
  const { state, note } = records.copies.get(barcode) ?? {};
  return state && state !== "lost" ? { state, note } : undefined;
}

export function markedAs({ state, note }: Flaw): string {
  return `It is marked as ${COPY_STATE_WORDING[state].phrase}${note ? ` (${note})` : ""}.`;
}

export function marksAgain(barcode: string, flaw: Flaw | undefined): Message<"command">[] {
  return flaw ? [SetCopyState({ barcode, ...flaw, keepPhoto: true })] : [];
}
