import { derived, type Readable, toStore } from "svelte/store";
import type { Live } from "../client/types.ts";
import { useBusContext } from "./context.ts";

/** Pass a function where the value comes from a rune or a prop, and the store follows it. */
export type ValueOrGetter<T> = T | (() => T);

export function currentValue<T>(source: ValueOrGetter<T>): T {
  return typeof source === "function" ? (source as () => T)() : source;
}

/** Svelte's own stores take every object for a change, even the one that they hold. */
function withoutRepeats<T>(store: Readable<T>): Readable<T> {
  return {
    subscribe(listener) {
      let last: { value: T } | undefined;
      return store.subscribe((value) => {
        if (last && last.value === value) return;
        last = { value };
        listener(value);
      });
    },
  };
}

/**
 * A store of the live value that `open` gives for `source`. It opens another when `source` gives something new.
 * It holds `unread` until the page has hydrated, since that is what a server rendered.
 */
export function liveStore<Source, T>(
  source: () => Source,
  open: (source: Source) => Live<T>,
  unread: T,
): Readable<T> {
  return derived(
    [withoutRepeats(toStore(source)), useBusContext().isMounted],
    ([current, isMounted], set) => {
      if (!isMounted) return;
      const live = open(current);
      const stop = live.subscribe(() => set(live.get()));
      set(live.get());
      return stop;
    },
    unread,
  );
}

/** A store of the live value that `pick` gives, and of another when a rune that it reads changes. */
export function pickedStore<T>(pick: () => Live<T>, unread: T): Readable<T> {
  return liveStore(pick, (live) => live, unread);
}
