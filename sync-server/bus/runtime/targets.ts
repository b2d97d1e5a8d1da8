// Checks whom and what a handler names, while its work can still be undone. The database would otherwise
// fail the whole commit, or store another text than it was given.
import { isName, isWellFormed, nameRule } from "../../../shared/bus/protocol/names.ts";
import type { Dialect } from "../storage/dialect.ts";
import { topicStream, userStream } from "../streams/names.ts";

export function checkedUserStream(id: string): string {
  // A database often gives as a number the id that `authenticate` gives as text.
  if (isName(id) || typeof id === "number" || typeof id === "bigint") return userStream(id);
  throw new TypeError(nameRule("A user's id"));
}

export function checkedTopicStream(name: string): string {
  if (isName(name)) return topicStream(name);
  throw new TypeError(nameRule("A topic's name"));
}

export function checkedKeys(collection: string, keys: Iterable<string>, { storesNul }: Dialect): string[] {
  if (typeof keys === "string") throw new TypeError(`changed(${collection}, keys) takes a list of keys.`);
  const list = [...keys];
  for (const key of list) {
    if (typeof key !== "string")
      throw new TypeError(`A key of ${collection} must be text, not ${typeof key}.`);
    if (isWellFormed(key) && (storesNul || !key.includes("\0"))) continue;
    throw new TypeError(`The database cannot store ${JSON.stringify(key)} as a key of ${collection}.`);
  }
  return list;
}
