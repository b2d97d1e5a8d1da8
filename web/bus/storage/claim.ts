// Two unnamed buses on one origin open the same database. The first to write it records its url in the state, and
// the other can then neither read nor write. All that a bus shows or sends starts from a read of the state.
import { type BackEnd, STORE_IS_TAKEN } from "../back-end.ts";
import type { StoredState } from "./format.ts";
import type { Writer } from "./store.ts";

export type Claimant = Pick<BackEnd, "url" | "isNamed">;

/** A name says which bus it is, so a named one may change its url. */
export function withClaim(writer: Writer, { url, isNamed }: Claimant): Writer {
  function check(state: StoredState | undefined): StoredState | undefined {
    if (state && !isNamed && (state.url ?? "") !== url) throw new Error(STORE_IS_TAKEN);
    return state;
  }

  function claim(state: StoredState): StoredState {
    return (state.url ?? "") === url ? state : { ...state, url };
  }

  return {
    ...writer,
    get: ((table, key) =>
      table === "state" ? writer.get("state", 0).then(check) : writer.get(table, key)) as Writer["get"],
    put: (table, key, value) =>
      writer.put(table, key, table === "state" ? (claim(value as StoredState) as typeof value) : value),
  };
}
