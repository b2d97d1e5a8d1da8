import type { Result } from "../loans/intent.ts";

export type Mode = "lend" | "return" | "renew";

export interface LoggedResult extends Result {
  id: string;
}

/** What is on the desk's screen. The loans themselves are in the outbox and the records. */
export interface DeskState {
  mode: Mode;
  /** Who is being served. */
  memberId?: string;
  /** Newest first, and one for each copy. */
  results: LoggedResult[];
  /** The result of the last scan, until the desk turns to another member or another job. */
  latestId?: string;
  usedAt: number;
}

export const CLEAR_DESK: DeskState = { mode: "lend", results: [], usedAt: 0 };

/** After this the member has gone, and the next book scanned must not go on their card. */
export const IDLE_MS = 5 * 60_000;

const RESULTS_KEPT = 30;

export function isOpen({ kind }: Result): boolean {
  return kind === "question" || kind === "needs-member";
}

/** A question stays in view however many books are scanned after it, since its book was not recorded. */
export function isProminent({ latestId }: DeskState, result: LoggedResult): boolean {
  return result.id === latestId || isOpen(result);
}

export function withResult(state: DeskState, result: LoggedResult): DeskState {
  const others = state.results.filter(({ barcode }) => barcode !== result.barcode);
  const results = [result, ...others].filter((kept, place) => place < RESULTS_KEPT || isOpen(kept));
  return { ...state, results, latestId: result.id };
}

/** Ends a visit. Books that were waiting for a card stay in view, but the next card does not take them. */
export function withoutMember(state: DeskState): DeskState {
  const results = state.results.map((result): LoggedResult => {
    if (result.kind !== "needs-member") return result;
    return { ...result, kind: "question", text: "Not lent. No card was scanned for it." };
  });
  return { ...state, memberId: undefined, results, latestId: undefined };
}

/** Returns are nobody's in particular, so checking in ends the visit. */
export function inMode(state: DeskState, mode: Mode): DeskState {
  if (mode === state.mode) return state;
  return { ...withoutMember(state), mode, memberId: mode === "return" ? undefined : state.memberId };
}
