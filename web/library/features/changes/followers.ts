import type { Change } from "../../../bus/client/index.ts";

/** A change, and those that were held back with it. The bus lists these under it, and nowhere else. */
export function withFollowers(change: Change): Change[] {
  return [change, ...(change.followers ?? [])];
}

/** Why a change was not accepted. The bus's own words for a follower are meant for developers. */
export function reasonFor({ code, reason }: Change): string | undefined {
  return code === "bus/dependency" ? "It builds on an earlier change that was cancelled or refused." : reason;
}
