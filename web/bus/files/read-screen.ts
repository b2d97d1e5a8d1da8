import type { CachedFile } from "../storage/format.ts";
import { type Account, readState } from "../storage/state.ts";
import type { FileContext } from "./context.ts";

/** The files that the tabs have on screen. */
export interface Screen {
  account: Account;
  ids: ReadonlySet<string>;
  /** By id, for all but those that this client has yet to send. `undefined` where the server has not been asked. */
  cached: ReadonlyMap<string, CachedFile | undefined>;
}

export function bytesLeft({ known, stored }: CachedFile): number {
  return known.state === "whole" ? known.size - stored : 0;
}

/** Resolves with `undefined` while nobody is signed in. */
export async function readScreen({ store, interests }: FileContext): Promise<Screen | undefined> {
  const ids = [...new Set(interests().flatMap(({ files = [] }) => files))];
  const [state, unsent, records] = await store.read((reader) =>
    Promise.all([
      readState(reader),
      ids.length > 0 ? reader.range("file unsent") : [],
      Promise.all(ids.map((id) => reader.get("file cached", id))),
    ]),
  );
  const account = state?.account;
  if (!account) return undefined;
  const cached = new Map(ids.map((id, index) => [id, records[index]]));
  for (const { id, client } of unsent) if (client === account.client) cached.delete(id);
  return { account, ids: new Set(ids), cached };
}
