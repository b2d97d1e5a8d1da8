import type { WireQuery } from "../../../shared/bus/protocol/wire.ts";

/** A query or a collection that a tab has on screen. */
export interface Wanted extends WireQuery {
  /** The tab wants a response that is stored after this revision. Without it, any will do. */
  since?: number;
}

/** How the inspector spoils the network. */
export interface Faults {
  offline?: boolean;
  slowMs?: number;
  loseResponses?: boolean;
}

/** What a tab has on screen. */
export interface Interest {
  watched: Wanted[];
  topics: string[];
  /** By id. */
  files?: string[];
  /** The tab sees an unsent file in the store. A closed tab or another engine may have left it there. */
  hasUnsentFiles?: true;
  /** Set by the inspector, which is then told of all traffic. */
  faults?: Faults;
}

/** `key` is a cache key, or a file's id. */
export function watches({ watched, files }: Interest, key: string): boolean {
  return watched.some((wanted) => wanted.key === key) || !!files?.includes(key);
}
