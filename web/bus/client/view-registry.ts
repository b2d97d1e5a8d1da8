import type { Clock } from "../../../shared/bus/clock.ts";
import type { Wanted } from "../sync/interest.ts";
import type { UseListener } from "./live.ts";
import type { View, WatchedView } from "./view.ts";

export interface ViewRegistry {
  /** The same key gives the same view, until it has gone unused for `lingerMs`. */
  open<V extends WatchedView>(key: string, lingerMs: number, create: (onUse: UseListener) => V): V;
  /** What the views that have a subscriber want. */
  wanted(): Wanted[];
  wantedFiles(): string[] | undefined;
}

/**
 * An unused view stays in `following`, the views that each read of the store updates, for a while.
 * Going back to a screen then shows it at once.
 */
export function createViewRegistry(following: Set<View>, clock: Clock, refresh: () => void): ViewRegistry {
  const byKey = new Map<string, WatchedView>();
  const inUse = new Set<WatchedView>();

  function open<V extends WatchedView>(key: string, lingerMs: number, create: (onUse: UseListener) => V): V {
    const known = byKey.get(key);
    if (known) return known as V;
    let cancelExpiry: (() => void) | undefined;

    function expire(): void {
      if (byKey.get(key) === view) byKey.delete(key);
      following.delete(view);
      view.reset();
    }

    function onUse(used: boolean): void {
      cancelExpiry?.();
      // An app may keep a live value, and subscribe to it after it has expired.
      if (!byKey.has(key)) byKey.set(key, view);
      following.add(view);
      if (used) inUse.add(view);
      else {
        inUse.delete(view);
        cancelExpiry = clock.after(lingerMs, expire);
      }
      refresh();
    }

    const view = create(onUse);
    onUse(false);
    return view;
  }

  return {
    open,
    wanted: () => [...inUse].flatMap((view) => view.wanted()),
    wantedFiles() {
      const ids = [...inUse].flatMap(({ file }) => file ?? []);
      return ids.length > 0 ? ids : undefined;
    },
  };
}
